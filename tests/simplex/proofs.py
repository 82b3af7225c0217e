"""Certificates, checked from their definitions."""

from grader.simplex.certificates import certificate
from grader.simplex.matrices import dot


def summed(problem, weights):
    """The constraints added up to one ≤ row, which is valid only if each weight has its sign."""
    assert len(weights) == len(problem.constraints)
    for weight, row in zip(weights, problem.constraints):
        assert {"<=": weight >= 0, ">=": weight <= 0, "=": True}[row.relation]
    columns = range(len(problem.variables))
    left = [dot(weights, [row.coefficients[j] for row in problem.constraints]) for j in columns]
    return left, dot(weights, [row.rhs for row in problem.constraints])


def least(problem, coefficients):
    """Within the bounds. A missing bound is None, and fails the test."""
    ends = zip(coefficients, problem.bounds)
    return sum(a * (lower if a > 0 else upper) for a, (lower, upper) in ends if a)


def check_certificate(trace):
    problem, proof = trace.problem, certificate(trace)
    if trace.status == "optimal":
        sign = 1 if problem.sense == "max" else -1
        left, right = summed(problem, [sign * price for price in proof.prices])
        gaps = [a - sign * cost for a, cost in zip(left, problem.costs)]
        assert problem.is_feasible(trace.point)
        assert sign * (right - least(problem, gaps)) + problem.constant == trace.objective
        assert proof.reduced_costs == tuple(-sign * gap for gap in gaps)
    elif trace.status == "unbounded":
        assert problem.is_feasible(proof.point) and problem.is_improving_ray(proof.direction)
    else:
        left, right = summed(problem, proof.weights)
        assert (proof.coefficients, proof.rhs) == (tuple(left), right)
        assert least(problem, left) > right
