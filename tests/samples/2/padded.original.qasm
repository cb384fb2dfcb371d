OPENQASM 3.0;
include "stdgates.inc";
qubit[2] q;
cz q[0], q[1];
ry(-0.3) q[0];
barrier q;
