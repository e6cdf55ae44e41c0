"""What is stored about a result, in a form that stays true when the term's rules change."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from scheduling.presenting.costs import Cost, Costs
from scheduling.presenting.worst_off import Sufferer
from scheduling.services import store
from solver.messages import Finding, Message


def relabelled(finding: Finding, label: Callable[[str], str]) -> Finding:
    kind, name = finding.about or ("", "")
    return replace(finding, about=(kind, label(name))) if kind == "rule" else finding


class Reports:
    """Writes and reads for a term as it is at one moment.

    A rule's place shifts when another is deleted, and an import may put another rule in its row. So a rule is
    stored as a digest of what it says, and one that has since changed is no longer found.
    """

    def __init__(self, stored: store.Stored) -> None:
        self.stored = stored

    def digest(self, number: int | None) -> str:
        rules = self.stored.problem.rules
        if number is None or number >= len(rules):
            return ""
        said = store.rule_row(replace(rules[number], note="", active=True), self.stored.pks)
        return hashlib.sha256(repr(sorted(said.items())).encode()).hexdigest()[:16]

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Of equal rules, the first that is switched on."""
        ranked = sorted(enumerate(self.stored.problem.rules), key=lambda pair: (pair[1].active, -pair[0]))
        return {self.digest(number): number for number, _rule in ranked}

    def write_findings(self, findings: Iterable[Finding]) -> list[dict[str, Any]]:
        return [relabelled(finding, lambda number: self.digest(int(number))).to_json() for finding in findings]

    def read_findings(self, data: Iterable[Mapping[str, Any]]) -> list[Finding]:
        return [relabelled(Finding.from_json(item), lambda digest: str(self.numbers.get(digest, ""))) for item in data]

    def write_costs(self, costs: Costs | None) -> dict[str, Any] | None:
        if costs is None:
            return None
        rows = [[self.digest(row.number), row.sentence.to_json(), row.weight, list(row.amounts)] for row in costs.rows]
        return {"rows": rows, "more": costs.more, "kept": costs.kept, "weeks": costs.weeks}

    def read_costs(self, data: Mapping[str, Any] | None) -> Costs | None:
        if data is None:
            return None
        rows = [
            Cost(self.numbers.get(digest), Message.from_json(sentence), weight, tuple(amounts), data.get("weeks", 1))
            for digest, sentence, weight, amounts in data["rows"]
        ]
        return Costs(rows, data["more"], data["kept"])

    def write_worst_off(self, people: Iterable[Sufferer]) -> list[dict[str, Any]]:
        return [
            {"role": role, "pk": self.stored.pks[role][name], "name": name, "reasons": [x.to_json() for x in reasons]}
            for role, name, reasons in people
        ]

    def read_worst_off(self, data: Iterable[Mapping[str, Any]] | None) -> list[dict[str, Any]] | None:
        """Under today's names. One who has been deleted has no key."""
        if data is None:
            return None
        return [
            {
                "role": person["role"],
                "pk": person["pk"] if (name := self.stored.names[person["role"]].get(person["pk"])) else None,
                "name": name or person["name"],
                "reasons": list(map(Message.from_json, person["reasons"])),
            }
            for person in data
        ]
