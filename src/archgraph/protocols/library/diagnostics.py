"""Each way to refuse a request, with its number in SRU and in Bib-1."""

from enum import Enum


class Fault(Enum):
    SYSTEM = 1, 2, "General system error"
    OPERATION = 4, 100, "Unsupported operation"
    VERSION = 5, 100, "Unsupported version"
    PARAMETER_VALUE = 6, 100, "Unsupported parameter value"
    PARAMETER_MISSING = 7, 100, "Mandatory parameter not supplied"
    PARAMETER = 8, 100, "Unsupported parameter"
    SYNTAX = 10, 108, "Query syntax error"
    QUERY_TYPE = 11, 107, "Unsupported query type"
    TOO_LONG = 12, 11, "Too many characters in query"
    CONTEXT_SET = 15, 121, "Unsupported context set"
    INDEX = 16, 114, "Unsupported index"
    RELATION = 19, 117, "Unsupported relation"
    MODIFIER = 20, 113, "Unsupported relation modifier"
    STRUCTURE = 24, 118, "Unsupported combination of relation and term"
    EMPTY_TERM = 27, 125, "Empty term unsupported"
    MASKING = 28, 120, "Masking character not supported"
    ANCHORING = 31, 119, "Anchoring character not supported"
    TERM = 36, 126, "Term in invalid format for index or relation"
    TERM_TYPE = 36, 229, "Term type not supported"
    TOO_MANY_BOOLEANS = 38, 6, "Too many boolean operators in query"
    PROXIMITY = 39, 110, "Proximity not supported"
    BOOLEAN_MODIFIER = 46, 110, "Unsupported boolean modifier"
    RESULT_SET = 51, 30, "Result set does not exist"
    RESULT_SET_EXISTS = 50, 21, "Result set exists and replace indicator off"
    POSITION = 61, 13, "First record position out of range"
    SCHEMA = 66, 25, "Unknown schema for retrieval"
    RECORD_SYNTAX = 66, 239, "Record syntax not supported"
    RECORD_TOO_LARGE = 70, 17, "Record too large to send"
    PACKING = 71, 100, "Unsupported record packing"
    XPATH = 72, 100, "XPath retrieval unsupported"
    SORT = 80, 100, "Sort not supported"
    STYLESHEET = 110, 100, "Stylesheets not supported"
    SCAN_POSITION = 120, 233, "Response position out of range"
    STEP_SIZE = 6, 205, "Only zero step size supported for Scan"
    DATABASE = 235, 235, "Database does not exist"

    def __init__(self, sru: int, bib1: int, message: str) -> None:
        self.sru, self.bib1, self.message = sru, bib1, message


class DiagnosticError(Exception):
    def __init__(self, fault: Fault, details: object = "") -> None:
        super().__init__(f"{fault.message}: {details}")
        self.fault, self.details = fault, str(details)[:300]
