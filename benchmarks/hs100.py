"""Table 3: HS-100 at scale, as independent copies from different starts or as a chain.

The chain adds (x_1 of one copy - x_2 of the next)^2 to the objective, and 0.1 x_7^2 of the next
copy to each copy's first constraint; the last copy's next is the first. Both solvers get the same
derivatives, from casadi, and building those is not timed.
"""

import time

import casadi
import numpy as np

from trussopt import ngtn

from .ipopt import OPTIONS

OPTIMUM = 680.6300573


def expressions(copies, chain):
    z = casadi.MX.sym("x", 7 * copies)
    table = casadi.reshape(z, 7, copies)
    a, b, c, d, e, f, g = (table[row, :] for row in range(7))
    objective = (a - 10) ** 2 + 5 * (b - 12) ** 2 + c**4 + 3 * (d - 11) ** 2 + 10 * e**6
    objective += 7 * f**2 + g**4 - 4 * f * g - 10 * f - 8 * g
    constraints = [
        127 - 2 * a**2 - 3 * b**4 - c - 4 * d**2 - 5 * e,
        282 - 7 * a - 3 * b - 10 * c**2 - d + e,
        196 - 23 * a - b**2 - 6 * f**2 + 8 * g,
        -4 * a**2 - b**2 + 3 * a * b - 2 * c**2 - 5 * f + 11 * g,
    ]
    if chain:
        following = [*range(1, copies), 0]
        objective += (a - b[:, following]) ** 2
        constraints[0] -= 0.1 * g[:, following] ** 2
    return z, casadi.sum2(objective), casadi.vec(casadi.vertcat(*constraints))


def start(copies, scattered):
    """The standard start; or that, moved by up to 1 in every variable."""
    moves = np.random.default_rng(0).uniform(-1, 1, (copies, 7))
    return (np.array([1, 2, 0, 4, 0, 1, 1]) + scattered * moves).ravel()


def _numeric(inputs, output):
    """A casadi function that writes straight into NumPy's memory."""
    from scipy import sparse

    function = casadi.Function("f", inputs, [output])
    buffer, evaluate = function.buffer()
    pattern = output.sparsity()
    rows, starts = np.array(pattern.row()), np.array(pattern.colind())

    def call(*arguments, alive=function):
        values = np.empty(pattern.nnz())
        arguments = [np.ascontiguousarray(argument) for argument in arguments]
        for index, argument in enumerate(arguments):
            buffer.set_arg(index, memoryview(argument))
        buffer.set_res(0, memoryview(values))
        evaluate()
        return (
            values
            if pattern.is_column()
            else sparse.csc_array((values, rows, starts), pattern.shape)
        )

    return call


def with_ours(copies, chain, scattered, algorithm):
    """The objective, iterations and seconds."""
    z, f, g = expressions(copies, chain)
    u = casadi.MX.sym("u", g.numel())
    program = ngtn.Program(
        objective=_numeric([z], f),
        gradient=_numeric([z], casadi.densify(casadi.gradient(f, z))),
        constraints=_numeric([z], g),
        jacobian=_numeric([z], casadi.jacobian(g, z)),
        hessian=_numeric([z, u], casadi.hessian(f - casadi.dot(u, g), z)[0]),
    )
    began = time.perf_counter()
    solution = ngtn.solve(
        program, start(copies, scattered), ngtn.Settings(algorithm=algorithm, max_iterations=200)
    )
    value = solution.objective if solution.status is ngtn.Status.SOLVED else np.inf
    return value, solution.iterations, time.perf_counter() - began


def with_ipopt(copies, chain, scattered):
    """The objective, iterations and seconds."""
    solver = casadi.nlpsol(
        "ipopt", "ipopt", dict(zip("xfg", expressions(copies, chain), strict=True)), OPTIONS
    )
    began = time.perf_counter()
    found = solver(x0=start(copies, scattered), lbg=0)
    return float(found["f"]), solver.stats()["iter_count"], time.perf_counter() - began
