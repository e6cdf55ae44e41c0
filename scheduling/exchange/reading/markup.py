"""XML, in the encoding that it declares and within the limits on size."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from scheduling.exchange.imported import refuse
from scheduling.exchange.reading.archives import check_xml
from scheduling.exchange.reading.decoding import decode, marked_encoding
from scheduling.exchange.reading.interview import Interview
from solver.messages import gettext_noop as _


def parse(content: bytes, interview: Interview) -> Element:
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", content)
    try:
        legacy = declared and not marked_encoding(content) and not declared[1].lower().startswith(b"utf")
        written = content.decode(declared[1].decode()) if declared and legacy else decode(content, interview)
    except (LookupError, UnicodeError):
        refuse(_("The file is not in the encoding that its first line declares."))
    check_xml(written.encode(errors="replace"))
    try:
        root: Element = ElementTree.fromstring(written.lstrip())
    except DefusedXmlException:
        refuse(_("The file declares XML entities, which no term needs."))
    except (ParseError, ValueError) as error:
        line, column = getattr(error, "position", (1, 0))
        refuse(_("Line %(line)d, column %(column)d: this is not valid XML."), line=line, column=column + 1)
    return root
