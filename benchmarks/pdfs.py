"""A class's PDFs by the embedded engine, against one pdflatex run a document, on the same cores.

Our time runs from the documents to their PDFs, and includes starting the worker processes.
pdflatex is given its sources ready-made, and runs once for each.
"""

import argparse
import time
from concurrent.futures import ThreadPoolExecutor

from grader.course.assignment import read_assignment, ready_assignments
from grader.course.batches import cores, each
from grader.course.dealing import deal
from grader.documents.engines import merged, run_pdflatex, to_pdf
from grader.documents.latex import to_latex
from grader.documents.model import Document
from grader.documents.papers import Cover, feedback, handout, solution
from grader.marking.marker import mark, model_answer
from grader.notation.sheet import read_answer

BAR = 5


def class_papers(name: str, students: int) -> list[Document]:
    """Each student's handout, solution and feedback, in that order."""
    assignment = read_assignment(ready_assignments()[name], name)
    papers = []
    for number in range(1, students + 1):
        cover = Cover(assignment.title, assignment.course, f"s{number:03}", f"Student {number}")
        exercises = deal(assignment, cover.student_id)
        marked = [(one, mark(one, read_answer(model_answer(one)))) for one in exercises]
        papers += [handout(cover, exercises), solution(cover, exercises), feedback(cover, marked)]
    return papers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=60)
    parser.add_argument("--assignment", default="simplex-basics", choices=ready_assignments())
    options = parser.parse_args()
    papers = class_papers(options.assignment, options.students)

    start = time.perf_counter()
    pdfs = list(each(to_pdf, papers, "Typesetting"))
    ours = time.perf_counter() - start

    start = time.perf_counter()
    merged(pdfs[::3])
    merging = time.perf_counter() - start

    sources = [to_latex(paper) for paper in papers]
    start = time.perf_counter()
    with ThreadPoolExecutor(cores()) as pool:
        list(pool.map(run_pdflatex, sources))
    theirs = time.perf_counter() - start

    print(f"{options.assignment}: {len(papers)} documents, {cores()} cores")
    for name, seconds in (("embedded Typst", ours), ("pdflatex", theirs)):
        print(f"{name:16}{seconds:8.2f} s{1000 * seconds / len(papers):8.1f} ms a document")
    print(f"{theirs / ours:.1f} times faster; the bar is {BAR}")
    print(f"merging the handouts for printing, with either engine: {merging:.2f} s")


if __name__ == "__main__":
    main()
