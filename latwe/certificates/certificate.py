"""certify and verify: the library's side of a certificate. The proof itself is in verifier.py."""

import numbers
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field

from ..errors import CertificateError, InputError, LimitError
from ..rule import LatticeRule, generators_of
from ..runtime import limits
from ..runtime.integers import quote, to_json, to_text
from ..runtime.jobs import Job, Progress
from ..short_vectors.shortest import ShortestVectorSearch
from . import planning, verifier

PROGRESS_PARTS = 10**4  # so a proof of some hours still moves its bar each second


@dataclass(frozen=True, repr=False)
class Certificate:
    """The degree of a rule, with the data from which `verify` proves it. `certify` makes one.

    Attributes
    ----------
    rule : LatticeRule
        The rule that the certificate is about.
    degree : int
        Its trigonometric degree.
    witness : tuple of int
        A dual vector of weight degree + 1, which shows that the degree is no higher. Of all such
        vectors it is the least when coordinates are compared from the last one back, in the order
        0, 1, −1, 2, −2, … So it is the same on every machine.

    Examples
    --------
    >>> certificate = certify(LatticeRule(5, [1, 2]))
    >>> certificate.degree, certificate.witness
    (2, (-2, 1))
    >>> verify(certificate.to_json())
    2
    """

    rule: LatticeRule
    degree: int
    witness: tuple[int, ...]
    _basis: tuple[tuple[int, ...], ...] = field(compare=False)

    def to_json(self) -> str:
        """The JSON text that `verify` reads. docs/methods/certificates.md has the format."""
        content = {
            "version": verifier.VERSION,
            "generators": self.rule.generators,
            "degree": self.degree,
            "witness": self.witness,
        }
        return to_json({**content, "basis": self._basis} if self._basis else content)

    def __repr__(self) -> str:
        return f"<Certificate of degree {to_text(self.degree)} for {quote(self.rule)}>"


def certify(
    rule: LatticeRule, *, threads: int | None = None, progress: Progress = False
) -> Certificate:
    """Find the degree of a rule, and a certificate from which anyone can prove it.

    Parameters
    ----------
    rule : LatticeRule
    threads : int, optional
        The default is the cores that this process may use.
    progress : bool or callable
        True shows a bar on stderr. A callable gets (done, total) for each stage of the work.

    Returns
    -------
    Certificate
        It holds the degree and a lightest dual vector. Its `to_json()` is what `verify` reads.

    Warns
    -----
    UserWarning
        If `verify` would need more than its default `max_work`. The message says how much will do.

    Examples
    --------
    >>> certificate = certify(LatticeRule.korobov(2**31, 65539, 3))
    >>> certificate.degree, certificate.witness
    (15, (9, -6, 1))
    """
    generators = generators_of(rule)
    with Job(threads, progress) as job:
        search = ShortestVectorSearch(generators, job, ties=True)
        with search.reporting():
            search.run("auto")
        witness = search.witness + (0,) * (rule.s - len(search.witness))
        proof = planning.plan(search)
    if proof.steps > verifier.MAX_WORK:
        warnings.warn(_past_the_limit(proof), stacklevel=2)
    return Certificate(rule, search.weight - 1, witness, tuple(map(tuple, proof.basis)))


def verify(
    json_text: str | bytes,
    *,
    rule: LatticeRule | None = None,
    max_work: float = verifier.MAX_WORK,
    progress: Progress = False,
) -> int:
    """Prove the degree that a certificate claims, in integers and without the compiled engines.

    Parameters
    ----------
    json_text : str or bytes
        The certificate, as `Certificate.to_json` or `latwe certify` wrote it.
    rule : LatticeRule, optional
        Refuse a certificate of any other rule.
    max_work : float
        The most steps that the proof may take. The default takes about a minute.
    progress : bool or callable
        True shows a bar on stderr. A callable gets (done, total).

    Returns
    -------
    int
        The degree, which is now proven.

    Raises
    ------
    CertificateError
        If the text is not a certificate, is about another rule, or does not prove its claim.
    LimitError
        If the proof needs more than `max_work` steps, or more memory than there is. The claim is
        then neither proven nor refuted.

    Examples
    --------
    >>> rule = LatticeRule(38, [1, 7, 11])
    >>> verify(certify(rule).to_json(), rule=rule)
    5
    """
    return proven(json_text, rule, max_work, progress=progress)[1]


def proven(
    json_text: str | bytes, rule: LatticeRule | None, max_work: float, progress: Progress = False
) -> tuple[verifier.Rule, int]:
    """The generators and the degree that a certificate proves."""
    if not isinstance(json_text, str | bytes):
        raise InputError(f"verify takes the JSON text of a certificate, not {quote(json_text)}")
    if isinstance(max_work, bool) or not isinstance(max_work, numbers.Real) or not max_work > 0:
        raise InputError(f"max_work must be a positive number, not {quote(max_work)}")
    if rule is not None:
        generators_of(rule)
    try:
        stated, degree, witness, basis = verifier.parse(json_text)
        if rule is not None and not _names(stated, rule):
            raise CertificateError(f"the certificate is of another rule than {quote(rule)}")
        with Job(1, progress) as job:
            report = _reporter(job)
            budget = verifier.Budget(float(min(max_work, 1e300)), limits.usable_memory(), report)
            verifier.prove(stated, degree, witness, basis, budget)
            report(1)
    except verifier.Invalid as error:
        raise CertificateError(str(error)) from None
    except verifier.TooLarge as error:
        raise LimitError(str(error)) from None
    return stated, degree


def _reporter(job: Job) -> Callable[[float], None]:
    """Pass on to the job the share of the proof that is done."""
    job.begin(PROGRESS_PARTS, "verifying")
    shown = 0

    def report(share: float) -> None:
        nonlocal shown
        if (done := int(share * PROGRESS_PARTS)) > shown:
            job.advance(done - shown)
            shown = done

    return report


def _names(stated: verifier.Rule, rule: LatticeRule) -> bool:
    as_written = tuple((n, tuple(g)) for n, g in stated)
    return as_written == rule.generators or LatticeRule.from_generators(stated) == rule


def _past_the_limit(proof: planning.Plan) -> str:
    unit = 10 ** (len(str(int(proof.enough))) - 2)
    enough = f"{(int(proof.enough) // unit + 1) * unit:.2g}"  # rounded up
    memory = f" and {proof.table_bytes / 2**30:.2g} GiB" if proof.table_bytes > 2**30 else ""
    return (
        f"verifying this certificate takes about {proof.steps:.2g} steps{memory}, and the default "
        f"limit is {verifier.MAX_WORK:.2g} steps; max_work={enough} or --max-work {enough} will do"
    )
