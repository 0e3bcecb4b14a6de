"""Taylor mode: a JAX function applied to a power series in t, one traced step at a time.

A series is the list of its coefficients. Trailing zeros are left out, so a constant has one.
Linear steps, products, quotients, powers and the commonest functions have rules of their own
(Griewank and Walther, *Evaluating derivatives*, chapter 13). Any other step p follows from JAX's
first derivative, since d/dt p(u) = p'(u) u' is a function of series that are one term shorter.

`jax.experimental.jet` is not used: it gives NaN for (−1)**2.0 and for atan2(y, 0), and wrong terms
for the modulus of a complex number, a negative remainder and a cast to integers.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, TypeAlias

import jax
import jax.numpy as jnp
from jax.extend.core import Literal

Series: TypeAlias = list[Any]
Step: TypeAlias = Callable[..., list[Any]]

#: Linear in all of their real inputs at once, at least piece by piece.
LINEAR = frozenset(
    """abs add add_any broadcast_in_dim clamp complex concatenate conj convert_element_type copy
    cummax cummin cumsum dynamic_slice dynamic_update_slice fft gather imag max min neg
    optimization_barrier pad real reduce_max reduce_min reduce_sum rem reshape rev scatter
    scatter-add select_n slice sort split squeeze stack sub transpose unstack""".split()  # noqa: SIM905
)
BILINEAR = frozenset({"mul", "dot_general", "conv_general_dilated"})
CONSTANT = frozenset({"ceil", "floor", "round", "sign", "stop_gradient"})
POWERS = {"sqrt": 0.5, "rsqrt": -0.5, "square": 2}
#: The derivatives of each function, which then repeat.
CYCLES: dict[str, Callable[[Any], list[Any]]] = {
    "exp": lambda x: [jnp.exp(x)],
    "sin": lambda x: [jnp.sin(x), jnp.cos(x), -jnp.sin(x), -jnp.cos(x)],
    "cos": lambda x: [jnp.cos(x), -jnp.sin(x), -jnp.cos(x), jnp.sin(x)],
    "sinh": lambda x: [jnp.sinh(x), jnp.cosh(x)],
    "cosh": lambda x: [jnp.cosh(x), jnp.sinh(x)],
}


def expand(function: Callable[..., Any], arguments: Sequence[Series], level: int) -> list[Series]:
    """The series of each array that the function returns, up to t^level."""
    program = jax.make_jaxpr(lambda *x: function(*x))(*(u[0] for u in arguments))
    return _run(program, [u[: level + 1] for u in arguments], level)


def _run(program: Any, arguments: Sequence[Series], level: int) -> list[Series]:
    body = program.jaxpr
    constants = [[constant] for constant in program.consts]
    known = dict(zip((*body.constvars, *body.invars), (*constants, *arguments), strict=True))

    def read(name: Any) -> Series:
        return [name.val] if isinstance(name, Literal) else known[name]

    for step in _needed(body):
        known.update(zip(step.outvars, _step(step, [*map(read, step.invars)], level), strict=True))
    return [*map(read, body.outvars)]


def _needed(body: Any) -> list[Any]:
    """A derivative's program repeats the function's own steps. Kept, they would multiply."""
    wanted, steps = {id(name) for name in body.outvars}, []
    for step in reversed(body.eqns):
        if any(id(name) in wanted for name in step.outvars):
            wanted.update(map(id, step.invars))
            steps.append(step)
    return steps[::-1]


def _step(step: Any, inputs: list[Series], level: int) -> list[Series]:
    primitive, name = step.primitive, step.primitive.name

    def apply(*operands: Any) -> list[Any]:
        result = primitive.bind(*operands, **primitive.get_bind_params(step.params))
        return result if primitive.multiple_results else [result]

    if name in ("jit", "custom_vjp_call"):
        return _run(step.params.get("jaxpr") or step.params["call_jaxpr"], inputs, level)
    if all(len(u) == 1 for u in inputs) or not any(map(_is_inexact, step.outvars)):
        return [[value] for value in apply(*(u[0] for u in inputs))]
    u, v = inputs[0], inputs[-1]
    if name in ("abs", "sign") and jnp.iscomplexobj(u[0]):
        return _by_derivative(apply, inputs, level) if name == "abs" else expand(_phase, [u], level)
    if name in CONSTANT:
        return [apply(u[0])]
    if name in LINEAR:
        return _linear(apply, inputs)
    if name in BILINEAR:
        return [_product(u, v, level, lambda a, b: apply(a, b)[0])]
    if name == "div":
        return [_quotient(u, v, level)]
    if name == "reduce_prod" and u[0].size:
        return expand(lambda x: _multiplied(x, step.params["axes"]), [u], level)
    if name in CYCLES:
        cycle = CYCLES[name](u[0])
        terms = [cycle[k % len(cycle)] / float(math.factorial(k)) for k in range(level + 1)]
        return [_composed(terms, u[1:], level)]
    if name in POWERS or name == "integer_pow" or (name == "pow" and len(v) == 1):
        exponent = v[0] if name == "pow" else POWERS.get(name, step.params.get("y"))
        return [_power(apply(*(w[0] for w in inputs))[0], u, exponent, level)]
    return _by_derivative(apply, inputs, level)


def _is_inexact(name: Any) -> bool:
    return bool(jnp.issubdtype(name.aval.dtype, jnp.inexact))


def _phase(z: Any) -> Any:
    return z / abs(z)


def _multiplied(x: Any, axes: Sequence[int]) -> Any:
    rows = jnp.moveaxis(x, axes, range(len(axes)))
    return reduce(operator.mul, rows.reshape(-1, *rows.shape[len(axes) :]))


def _of_moving(apply: Step, inputs: list[Series]) -> tuple[Step, list[Series]]:
    """The step as a function of only those inputs that depend on t, and those inputs."""

    def restricted(*moving: Any) -> list[Any]:
        given = iter(moving)
        return apply(*(next(given) if len(u) > 1 else u[0] for u in inputs))

    return restricted, [u for u in inputs if len(u) > 1]


def _term(u: Series, k: int) -> Any:
    return u[k] if k < len(u) else jnp.zeros_like(u[0])


def _with_terms(values: list[Any], terms: Sequence[Sequence[Any]]) -> list[Series]:
    """Integers have no terms beyond their value."""
    return [
        [value, *rest] if jnp.issubdtype(jnp.result_type(value), jnp.inexact) else [value]
        for value, rest in zip(values, terms, strict=True)
    ]


def _linear(apply: Step, inputs: list[Series]) -> list[Series]:
    step, moving = _of_moving(apply, inputs)
    starts, length = [u[0] for u in moving], max(map(len, moving))
    images = [jax.jvp(step, starts, [_term(u, k) for u in moving]) for k in range(1, length)]
    return _with_terms(images[0][0], list(zip(*(slopes for _, slopes in images), strict=True)))


def _by_derivative(apply: Step, inputs: list[Series], level: int) -> list[Series]:
    step, moving = _of_moving(apply, inputs)
    velocities = [[k * term for k, term in enumerate(u) if k] for u in moving]

    def slope(*both: Any) -> Any:
        return jax.jvp(step, both[: len(moving)], both[len(moving) :])[1]

    slopes = expand(slope, moving + velocities, level - 1)
    integrals = [
        [term / k for k, term in enumerate(w, start=1) if term.dtype != jax.dtypes.float0]
        for w in slopes
    ]
    return _with_terms(step(*(u[0] for u in moving)), integrals)


def _product(u: Series, v: Series, level: int, times: Any = operator.mul) -> Series:
    return [
        reduce(operator.add, (times(a, v[k - j]) for j, a in enumerate(u) if 0 <= k - j < len(v)))
        for k in range(min(len(u) + len(v) - 1, level + 1))
    ]


def _quotient(u: Series, v: Series, level: int) -> Series:
    w: Series = []
    for k in range(level + 1 if len(v) > 1 else len(u)):
        earlier = (w[k - j] * v[j] for j in range(1, min(k + 1, len(v))))
        w.append(reduce(operator.sub, earlier, _term(u, k)) / v[0])
    return w


def _composed(terms: Series, tail: Series, level: int) -> Series:
    """Σ_k terms[k] δ^k, for δ = t Σ_j tail[j] t^j."""
    total, power = {0: terms[0]}, tail
    for k, term in enumerate(terms[1:], start=1):
        for j, coefficient in enumerate(power, start=k):
            total[j] = total[j] + term * coefficient if j in total else term * coefficient
        power = _product(power, tail, level - k - 1)
    return [total[k] for k in sorted(total)]


def _power(value: Any, u: Series, exponent: Any, level: int) -> Series:
    """The binomial series, which needs no logarithm of the base and ends for a whole exponent."""
    if isinstance(exponent, int) and exponent >= 0:
        counts = range(min(exponent, level) + 1)
        terms = [float(math.comb(exponent, k)) * u[0] ** (exponent - k) for k in counts]
        return _composed(terms, u[1:], level)
    # In units of the base nothing overflows, but a base that may be zero cannot serve.
    p = exponent * jnp.ones((), value.dtype)
    plain = (u[0] == 0) | ((p == jnp.round(p.real)) & (p.real >= 0))
    unit, binomial, terms = jnp.where(plain, 1, u[0]), 1.0, [value]
    for k in range(1, level + 1):
        binomial = binomial * (p - k + 1) / k
        term = binomial * jnp.where(plain, u[0] ** (p - k), value)
        terms.append(jnp.where(binomial == 0, 0, term))
    return _composed(terms, [term / unit for term in u[1:]], level)
