"""The programme column of a list of courses, which is about their groups."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from scheduling.exchange.imported import LEFT_OUT, shown
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.names.roll import cleaned
from scheduling.presenting.wording import folded
from solver.messages import Message, names
from solver.messages import gettext_noop as _
from solver.problem import Problem


class Programmes:
    def __init__(self, base: Problem | None, interview: Interview) -> None:
        self.interview = interview
        self.spelling = {folded(x.programme): x.programme for x in (base.groups if base else ()) if x.programme}
        self.said: dict[str, list[tuple[str, bool, Message]]] = defaultdict(list)
        self.unused: list[Message] = []

    def add(self, groups: Sequence[str], written: str, place: Message) -> None:
        if written and not groups:
            self.unused.append(place)
        for group in groups if written else ():
            name = self.spelling.setdefault(folded(written), cleaned(written))
            self.said[group].append((name, len(groups) == 1, place))

    def of_groups(self) -> dict[str, tuple[str, Message]]:
        """A row for several groups may give the programme of any, so a group's own rows come first."""
        found = {}
        for group, rows in self.said.items():
            rows = [row for row in rows if row[1]] or rows
            times = Counter(name for name, _alone, _place in rows)
            found[group] = times.most_common(1)[0][0], rows[0][2]
            if len(times) > 1:
                template = _("%(group)s is listed under %(names)s, and was put in %(name)s.")
                self.interview.note(
                    rows[0][2], template, group=group, names=names(map(shown, times)), name=found[group][0]
                )
        if self.unused:
            template = _("a programme belongs to groups, so it was left out of the rows that have none: %(count)d.")
            self.interview.note(self.unused[0], template, LEFT_OUT, count=len(self.unused))
        return found
