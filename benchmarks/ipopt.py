"""Ipopt, from the casadi wheel, on an `ngtn.Program`."""

import casadi
import numpy as np

OPTIONS = {"print_time": False, "ipopt.print_level": 0, "ipopt.sb": "yes", "calc_lam_p": False}


class _Dense(casadi.Callback):
    def __init__(self, name, function, inputs, outputs):
        super().__init__()
        self._function, self._inputs, self._outputs = function, inputs, outputs
        self.construct(name, {})

    def get_n_in(self):
        return len(self._inputs)

    def get_n_out(self):
        return len(self._outputs)

    def get_sparsity_in(self, index):
        return casadi.Sparsity.dense(self._inputs[index], 1)

    def get_sparsity_out(self, index):
        return self._outputs[index]

    def eval(self, arguments):
        with np.errstate(all="ignore"):
            values = self._function(*(np.array(a).ravel() for a in arguments))
        return [
            casadi.project(casadi.DM(np.reshape(value, shape.shape)), shape)
            for value, shape in zip(values, self._outputs, strict=True)
        ]


def solve_small(program, start):
    """The last x, for a program whose derivatives are dense arrays."""
    n, dense = len(start), casadi.Sparsity.dense
    m = len(program.constraints(start))

    def hessian(x, _, sigma, lam):
        alone = program.hessian(x, 0 * lam)
        return [program.hessian(x, -lam) + (sigma[0] - 1) * alone]

    values = _Dense(
        "nlp",
        lambda x, _: [program.objective(x), program.constraints(x)],
        [n, 0],
        [dense(1, 1), dense(m, 1)],
    )
    derivatives = {
        "grad_f": _Dense(
            "f",
            lambda x, _: [program.objective(x), program.gradient(x)],
            [n, 0],
            [dense(1, 1), dense(n, 1)],
        ),
        "jac_g": _Dense(
            "g",
            lambda x, _: [program.constraints(x), program.jacobian(x)],
            [n, 0],
            [dense(m, 1), dense(m, n)],
        ),
        "hess_lag": _Dense("h", hessian, [n, 0, 1, m], [casadi.Sparsity.upper(n)]),
    }
    x, p = casadi.MX.sym("x", n), casadi.MX.sym("p", 0)
    f, g = values(x, p)
    options = {**OPTIONS, **derivatives, "no_nlp_grad": True, "show_eval_warnings": False}
    solver = casadi.nlpsol("ipopt", "ipopt", {"x": x, "f": f, "g": g}, options)
    ceiling = np.where(np.arange(m) < program.equalities, 0.0, np.inf)
    found = solver(x0=start, lbx=program.lower, ubx=program.upper, lbg=0, ubg=ceiling)
    return np.array(found["x"]).ravel()
