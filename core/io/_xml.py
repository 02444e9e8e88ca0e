"""XML, streamed and with no entity expanded."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress

ENTITIES_REFUSED = "It declares XML entities, which are never expanded; remove them."


def elements(raw: bytes, tag: str, progress: Progress) -> Iterator[Element]:
    """Each element with this tag, without namespaces. It is emptied once it has been used."""
    stream, count = io.BytesIO(re.sub(rb"\A\s+", b"", raw)), 0
    try:
        for _, element in iterparse(stream):
            element.tag = element.tag.rpartition("}")[2]
            if element.tag == tag:
                yield element
                element.clear()
                if (count := count + 1) % 500 == 0:
                    progress(stream.tell() / len(raw), f"Reading {tag.lower()}s")
    except DefusedXmlException as error:
        raise InputError(ENTITIES_REFUSED) from error
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"Its XML is broken ({error}); export it again.") from error
