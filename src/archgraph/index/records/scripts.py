"""A word of a search as the texts may spell it in another script: Dubno as Дубно, and back.

No one romanisation would do, since people use many. So each letter has several spellings, and they
are tried from the left for as long as some word of the texts begins so.
"""

from collections.abc import Callable, Iterator
from functools import cache

from archgraph.resources import data_table

# Shorter words are too often another word in the other script, as "men" is.
_SHORTEST = 4
_LONG_WORD = 6
_LONGEST = 40
# So many last letters may be an ending, which the texts need not have in this very form.
_ENDING = 3

# The spellings of each letter, or of a few letters together.
_Spellings = dict[str, list[str]]


def in_other_scripts(word: str, begins_a_word: Callable[[str], bool]) -> list[str]:
    """Its likely spellings. `begins_a_word` says whether any word of the texts starts so."""
    if not _SHORTEST <= len(word) <= _LONGEST:
        return []
    found: dict[str, None] = {}
    for spellings in _tables(len(word) >= _LONG_WORD):
        found |= dict.fromkeys(_spelled(word, spellings, begins_a_word))
    return [spelled for spelled in found if len(spelled) >= _SHORTEST]


def _spelled(word: str, spellings: _Spellings, begins: Callable[[str], bool]) -> Iterator[str]:
    # How many letters of the word are spelled, and how.
    waiting = [(0, "")]
    seen = set(waiting)
    while waiting:
        done, start = waiting.pop()
        if done == len(word):
            yield start
            continue
        steps = {(end, start + more) for end, more in _next_letters(word, done, spellings)}
        # One script may double a letter where the other does not.
        if done and word[done] == word[done - 1]:
            steps.add((done + 1, start))
        elif done and word[done].isalpha():
            steps.add((done, start + start[-1]))
        fitting = {step for step in steps if step in seen or begins(step[1])}
        waiting += sorted(fitting - seen)
        seen |= fitting
        if done and len(word) - done <= _ENDING and (ending := _most_usual(word[done:], spellings)):
            yield start + ending


def _next_letters(word: str, done: int, spellings: _Spellings) -> Iterator[tuple[int, str]]:
    """Each way to spell what follows, the longest first, and where in the word it ends."""
    for end in range(len(word), done, -1):
        for spelled in spellings.get(word[done:end], ()):
            yield end, spelled


def _most_usual(letters: str, spellings: _Spellings) -> str:
    spelled, done = "", 0
    while done < len(letters):
        done, more = next(_next_letters(letters, done, spellings), (len(letters), ""))
        spelled += more
    return spelled


@cache
def _tables(for_long_words: bool) -> list[_Spellings]:
    """One table into Latin letters, and one from them into each other script."""
    tables = dict(data_table(__file__, "scripts"))
    extra = tables.pop("in_long_words")
    into_latin: _Spellings = {}
    from_latin: list[_Spellings] = []
    for table in tables.values():
        from_latin.append({})
        pairs = list(table.items())
        pairs += [pair for pair in extra.items() if for_long_words and pair[0] in table]
        for letter, written in pairs:
            for latin in written.split():
                into_latin.setdefault(letter, []).append(latin)
                from_latin[-1].setdefault(latin, []).append(letter)
    return [into_latin, *from_latin]
