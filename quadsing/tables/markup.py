"""The text that LaTeX, Markdown or HTML would print."""

import html
import re

from quadsing.tables import cells

#: A group in braces, nested up to four deep.
GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*\}"
_OPTION = r"(?:\[[^\[\]]*\])?"
#: Commands that print nothing, or nothing of their first arguments, by the number of those.
_SILENT = {
    0: "[a-z]*rule|hline|hdashline|tableline|addlinespace|end[a-z]*(?:head|foot)|centering|hfill"
    "|(?:bf|it)series|bf|rm|it|em|boldmath|left|right|(?:footnote|script)size|small|\\w*strut"
    "|displaystyle|makecell|thead|shortstack|num|si|SI|qty|unit|tablenum|footnotemark|ignorespaces",
    1: "c(?:mid)?rule(?:\\[\\w*\\])?(?:\\(\\w*\\))?|cline|hhline|noalign|[hv]?phantom|[hv]space\\*?"
    "|label|\\w*cite\\w*|tnote|\\w*note(?:mark)?|(?:text|row|cell)?color|begin|end|parbox|rotatebox",
    2: "rule|multirow|resizebox|setlength|renewcommand",
    3: "specialrule",
}
_SILENCE = re.compile(
    "|".join(
        rf"\\(?:{_SILENT[n]})(?![a-zA-Z]){_OPTION}(?: *(?:{GROUP}|\*){_OPTION}){{{n}}}"
        for n in (3, 2, 1, 0)
    ).replace("c(?:mid)?rule", "cmidrule")
)
_SYMBOLS = {
    **dict.fromkeys(("times", "texttimes", "cdot"), "x"),
    **dict.fromkeys(("minus", "textminus", "textendash", "textemdash", "cdots", "dots"), "-"),
    **dict.fromkeys(("mu", "upmu", "textmu", "micro"), "μ"),
    **dict.fromkeys(("dagger", "dag", "ddagger", "ast", "star"), "†"),
    "pm": "±",
    "infty": "∞",
    "Delta": "Δ ",
    "per": "/",
    "quad": " ",
    "qquad": " ",
}
_WRAPPERS = {"textsuperscript": "^", "textsubscript": "_", "sout": "struck out "}
_TAGS = "b|i|u|em|strong|span|font|code|sub|sup|br|p|div|a|nobr|center|small"


def plain(text: str) -> str:
    """A line or a cell without its markup, and with plain signs."""
    text = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text)
    text = re.sub(r"(?i)<br ?/?>", " ", re.sub(r"(?i)<sup>", "^", text))
    text = re.sub(rf"(?i)</?(?:{_TAGS})(?: [^<>]*)?>", "", re.sub(r"(?i)<sub>", "_", text))
    if re.search(r"[\\${]", text):
        text = _printed(text)
    for _ in range(2):
        text = re.sub(r"(?<![\w*])(\*\*|__|[*_`])(?=\S)(.{1,200}?)(?<=\S)\1(?!\w)", r"\2", text)
    return cells.normalise(text)


def _printed(latex: str) -> str:
    text = _SILENCE.sub("", latex)
    text = re.sub(r"(?<=\d)\$?(?:\\[,;:! ]|\\thinspace ?|~)\$?(?=\d)", "", text)
    text = re.sub(r"\\[()!/]", "", re.sub(r"\\[\\,;: ]|~", " ", text))
    text = re.sub(rf"\\[dt]?frac({GROUP})({GROUP})", r"\1/\2", text)
    text = re.sub(r"\\([a-zA-Z]+) *(?=(\{[^}])?)", _command, text)
    text = re.sub(r"\{(\d+), ?(\d+), ?(\d+)\}", r"\1x\2x\3", text)
    text = re.sub(r"([_^])\{ +", r"\1", text)
    return re.sub(r"\\(?=[&%#_|*])|[${}]", "", text).replace("--", "-")


def _command(match: re.Match[str]) -> str:
    """An unknown command prints its argument if it has one, and else its name, as a unit does."""
    name, has_argument = match.groups()
    return _SYMBOLS.get(name, _WRAPPERS.get(name, "") if has_argument else name)
