"""The catalogue: every kind of rule, declared once in the module of its family."""

from solver.rules.kind import Kind
from solver.rules.kinds import days, places, relations, starts, staying, whole_week

CATALOGUE: dict[str, Kind] = {
    kind.name: kind for family in (days, whole_week, starts, relations, places, staying) for kind in family.KINDS
}
