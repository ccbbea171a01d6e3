"""The summary as an editor rewrote it."""

from collections.abc import Sequence

from jobs.locale.language import Language
from jobs.outputs.blocks import Paragraph
from jobs.outputs.issue import Issue


def editors_summary(issue: Issue, say: Language, automatic: Sequence[Paragraph]) -> list[Paragraph]:
    """A paragraph to a line. One that opens as an automatic paragraph does keeps that opening in bold."""
    paragraphs = []
    for line in filter(None, map(str.strip, say.label(issue.imprint.summary).splitlines())):
        head = next((each.head for each in automatic if line.startswith(f"{each.head} ")), "")
        paragraphs.append(Paragraph(line.removeprefix(head).strip(), head=head))
    return paragraphs
