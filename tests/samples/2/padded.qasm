// A wait at a barrier, an overlap of two windows, and a closing pulse that is folded into a gate.
OPENQASM 3.0;
include "stdgates.inc";
qubit[2] q;
cz q[0], q[1];
delay[80dt] q[0]; x q[0]; delay[80dt] q[0]; ry(0.3 - pi) q[0]; z q[0];
delay[32dt] q[1]; rx(pi) q[1]; delay[64dt] q[1]; rx(-pi) q[1]; delay[32dt] q[1];
barrier q;
