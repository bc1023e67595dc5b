"""The transformed recursions X = first + qX, solved for the initial state by Cramer's rule."""

from math import prod

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from reliability.derivation.notation import Notation
from reliability.formulas.rational import tidy, too_large

_MOST_UNFOLDED, _MOST_EQUATIONS, _MOST_PRODUCTS = 8, 12, 200_000


class Cramer:
    """Of many states, those with only one way on are first folded into the states before them."""

    def __init__(
        self, notation: Notation, points: list[int], matrix: sp.Matrix, first: list[sp.Expr]
    ) -> None:
        start, number = notation.diagram.initial, notation.number
        self.q = {
            i: {j: matrix[a, b] for b, j in enumerate(points) if matrix[a, b] != 0}
            for a, i in enumerate(points)
        }
        self.gone: set[int] = set()
        for k in points if len(points) > _MOST_UNFOLDED else []:
            beside_folded = self.q[k].keys() & {k, *self.gone} or any(k in self.q[j] for j in self.gone)
            if k != start and len(self.q[k]) == 1 and not beside_folded:
                self.gone.add(k)
        self.kept = [i for i in points if i not in self.gone]
        self.abbreviations: dict[tuple[int, int], tuple[sp.Symbol, sp.Expr]] = {}
        self.first = {i: self.folded(dict(zip(points, first, strict=True)), i) for i in self.kept}
        system = sp.eye(len(self.kept))
        for a, i in enumerate(self.kept):
            for b, j in enumerate(self.kept):
                entry = self.folded({k: self.q[k].get(j, sp.S.Zero) for k in points}, i)
                if entry != self.q[i].get(j, 0):
                    name = sp.Symbol(f"qtilde_{notation.index(i, j)}^*")
                    self.abbreviations[i, j] = name, entry
                    entry = name
                system[a, b] -= entry
        if (
            len(self.kept) > _MOST_EQUATIONS
            or prod(sum(x != 0 for x in row) for row in system.tolist()) > _MOST_PRODUCTS
        ):
            raise too_large(f"N(s) and D(s) are determinants of {len(self.kept)} equations")
        row = self.kept.index(start)
        self.u = {i: sp.Symbol(f"U_{number[i]}^*") for i in self.kept}
        minors = (DomainMatrix.from_Matrix(system.minor_submatrix(a, row)) for a in range(len(self.kept)))
        self.cofactors = {
            self.u[i]: tidy(
                (-1) ** (a + row) * minor.domain.to_sympy(minor.charpoly()[-1]) * (-1) ** minor.shape[0]
            )
            for a, (i, minor) in enumerate(zip(self.kept, minors, strict=True))
        }
        self.determinant = sp.Add(*(self.u[i] * system[a, row] for a, i in enumerate(self.kept)))

    def folded(self, amounts: dict[int, sp.Expr], i: int) -> sp.Expr:
        """The amount for state i, with those of the folded states that follow it."""
        return amounts[i] + sp.Add(*(q * amounts[k] for k, q in self.q[i].items() if k in self.gone))

    def weighted(self, amounts: dict[int, sp.Expr]) -> sp.Expr:
        """The sum of the `amounts` of the kept states, each times the cofactor of its state."""
        return sp.Add(*(self.u[i] * amounts[i] for i in self.kept))
