import matplotlib as mpl

from quadsing.plots.style import mesh_ticks, panels, save, series


def test_drawing_leaves_the_users_settings_alone(tmp_path):
    with mpl.rc_context({"font.size": 30}):
        before = dict(mpl.rcParams)
        figure, (ax,) = panels()
        save(figure, tmp_path / "empty.svg")
        assert dict(mpl.rcParams) == before
    assert ax.xaxis.label.get_fontsize() < 30


def test_curves_differ_without_colour():
    assert len({(series(n)["marker"], series(n)["linestyle"]) for n in range(8)}) == 8


def test_crowded_mesh_sizes_are_thinned():
    _, (ax,) = panels()
    ax.set_xscale("log")
    mesh_ticks(ax, [2, 3, 4, 60, 61, 62])
    assert list(ax.get_xticks()) == [2, 3, 4, 60]
