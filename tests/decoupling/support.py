import exactsym


def decoupled(source, **options):
    """The certificate, after the checker has confirmed all of it."""
    certificate = exactsym.decouple(source, **options)
    result = exactsym.verify(certificate)
    assert (result.valid, result.verdict, result.unchecked) == (True, certificate.verdict, []), result.reason
    return certificate


def qasm3(body, qubits=2):
    """A program whose body starts at line 4."""
    return f'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[{qubits}] q; bit[{qubits}] c;\n{body}\n'


def echo(qubit, unit="dt", waits=(1, 2, 1)):
    return f" x q[{qubit}]; ".join(f"delay[{wait}{unit}] q[{qubit}];" for wait in waits)


def spans(result):
    return [(w["qubit"], w["start"], w["duration"], w["unit"]) for w in result["windows"]]


def program(*lanes, qubits=None):
    """Short for a circuit. In `"h 1 x 2 x 1 |"` a number is a delay, and a bar a barrier on all qubits."""
    parts, lines = [lane.split("|") for lane in lanes], []
    for sections in zip(*parts, strict=True):
        for qubit, section in enumerate(sections):
            words = (f"delay[{word}dt]" if word.isdecimal() else word for word in section.split())
            lines += [f"{word} q[{qubit}];" for word in words]
        lines.append("barrier q;")
    return qasm3("\n".join(lines[:-1]), qubits or len(lanes))
