"""`export`: a certificate as a proof that Coq checks."""

import json
import os
from contextlib import nullcontext

from exactsym.api.options import FilePath
from exactsym.api.verify import certificate_text, verify
from exactsym.core.errors import InputError, LimitError, located
from exactsym.core.files import require_safe_outputs, write_whole
from exactsym.results.certificate import FORMAT, Certificate
from exactsym.views.coq.coverage import not_covered
from exactsym.views.coq.proof_file import ProofFile, proof_file


def export(certificate: object, *, output: FilePath | None = None) -> str:
    """The text of a file that `coqc` checks, from a certificate in any form that `verify` takes.

    `output` saves it. Coq is not needed to write it. A certificate of a kind that is not covered raises
    `LimitError`.

    >>> import exactsym
    >>> pair = exactsym.Schedule("S2", [{"gossip": [[1, 2]], "alpha": "1/4"}])
    >>> "least_weight G s 1%num (value (1 # 4))" in export(exactsym.certify(pair))
    True
    """
    return exported(certificate, output).text


def exported(certificate: object, output: FilePath | None) -> ProofFile:
    require_safe_outputs([output], [certificate])
    if output is not None:
        _require_module_name(output)
    text = certificate_text(certificate)
    is_file = isinstance(certificate, str | os.PathLike) and certificate is not text
    with located(str(certificate)) if is_file else nullcontext():
        # Coq checks the figures again, so those that are slow to check here may be skipped.
        check = verify(text.encode(errors="surrogatepass"), verdict_only=True)
        if check.unchecked and not check.valid:
            raise LimitError("its verdict is past the checker's limit on work, and too much for Coq")
        if not check.valid:
            raise InputError(f"not a valid certificate: {check.reason}; make one with certify")
        data = json.loads(text)
        if data["format"] != FORMAT:
            raise not_covered("it was not made by certify")
        proof = proof_file(Certificate(data))
    if output is not None:
        write_whole(output, proof.text)
    return proof


def _require_module_name(output: FilePath) -> None:
    """coqc takes a file's name for its module's."""
    stem, suffix = os.path.splitext(os.path.basename(output))
    is_device = os.path.exists(output) and not os.path.isfile(output)
    if not is_device and not (suffix == ".v" and stem.isidentifier()):
        raise InputError(
            f"{output}: coqc takes only a name such as Proof.v or ring_100.v; use a letter, then letters, "
            "digits or underscores, and .v"
        )
