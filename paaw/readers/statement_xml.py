"""The statement that my Social Security offers as XML, in versions 1.0 and 2.0."""

import re
from xml.parsers import expat

from paaw.readers.amounts import NOT_YET_RECORDED, AmountReader, CellError, not_a_year, parse_years
from paaw.readers.dates import birth_date
from paaw.readers.entries import Draft, Entry
from paaw.readers.options import ReadOptions
from paaw.readers.problems import Problems

MAX_DEPTH = 50

_ROOT = re.compile(r"<((?:[\w.-]{1,40}:)?OnlineSocialSecurityStatementData)\b", re.IGNORECASE)
_UNQUOTED_NAMESPACE = re.compile(r"""(xmlns(?::\w+)?=)([^\s"'>]+)""", re.IGNORECASE)


def is_statement_xml(text: str) -> bool:
    return bool(_ROOT.search(text))


def read_statement_xml(text: str, name: str, options: ReadOptions) -> Draft:
    reader = _Reader(Draft(Problems(name)), options)
    root = _ROOT.search(text)
    assert root is not None
    # Only the root element is parsed: a copy from a browser has other text around it, and an
    # entity can be declared only outside it.
    closing = f"</{root[1]}>"
    body, closed, rest = text[root.start() :].partition(closing)
    if _ROOT.search(rest):
        line = text.count("\n", 0, len(text) - len(rest)) + 1
        reader.draft.problems.stop(line, "a second statement follows. Keep one to a file.")
    body = _UNQUOTED_NAMESPACE.sub(r'\1"\2"', body + closed).replace("\xa0", " ")
    body = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "", body)
    try:
        reader.parser.Parse("\n" * text.count("\n", 0, root.start()) + body, True)
    except expat.ExpatError as error:
        reader.draft.problems.stop(
            error.lineno,
            f"the XML is damaged or cut short ({expat.ErrorString(error.code)}). "
            "Download the statement again.",
        )
    if not reader.draft.entries:
        reader.draft.warnings.append("The statement lists no earnings.")
    return reader.draft


class _Reader:
    """Follows the elements by their local names, as the two versions differ only in namespace."""

    def __init__(self, draft: Draft, options: ReadOptions) -> None:
        self.draft = draft
        self.parser = expat.ParserCreate()
        self._options = options
        self._depth = 0
        self._text: list[str] = []
        self._attributes: dict[str, str] = {}
        self._amounts: list[str] = []
        self._line = 0
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text.append

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        self._text.clear()
        if self._depth > MAX_DEPTH:
            self.draft.problems.stop(
                self.parser.CurrentLineNumber,
                f"elements are nested more than {MAX_DEPTH} deep. Download the statement again.",
            )
        if _local(tag) == "earnings":
            self._attributes = {_local(key): value for key, value in attributes.items()}
            self._amounts = []
            self._line = self.parser.CurrentLineNumber

    def _end(self, tag: str) -> None:
        self._depth -= 1
        text = "".join(self._text).strip()
        self._text.clear()
        line = self.parser.CurrentLineNumber
        try:
            if _local(tag) == "dateofbirth" and text:
                self.draft.born = birth_date(text, self._options.date_order)
            elif _local(tag) == "ficaearnings":
                self._amounts.append(text)
            elif _local(tag) == "earnings":
                line = self._line
                self.draft.entries.append(self._entry())
        except CellError as error:
            self.draft.problems.add(line, str(error))

    def _entry(self) -> Entry:
        start = self._attributes.get("startyear") or self._attributes.get("endyear", "")
        end = self._attributes.get("endyear") or start
        years = parse_years(f"{start}-{end}")
        if years is None:
            raise CellError(not_a_year(end if parse_years(start) else start))
        if len(self._amounts) != 1 or not self._amounts[0]:
            raise CellError(f"{start} needs one FicaEarnings amount. Download the statement again.")
        (amount,) = self._amounts
        if re.fullmatch(r"-1(?:\.0+)?", amount) or NOT_YET_RECORDED.fullmatch(amount):
            return Entry(self._line, *years, None)
        cents = AmountReader([amount], self._options.decimal_mark).cents(amount)
        return Entry(self._line, *years, cents)


def _local(tag: str) -> str:
    return tag.rpartition(":")[2].lower()
