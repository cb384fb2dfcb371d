// Decoupling in a circuit: staggered X pulses cancel Z on three qubits, and ZZ between neighbours.
OPENQASM 3.0;
include "stdgates.inc";
qubit[3] q;
bit[3] c;

h q;
barrier q;

delay[400dt] q[0];
x q[0];
delay[800dt] q[0];
x q[0];
delay[400dt] q[0];

delay[800dt] q[1];
x q[1];
delay[800dt] q[1];
x q[1];

delay[400dt] q[2];
x q[2];
delay[800dt] q[2];
x q[2];
delay[400dt] q[2];

barrier q;
h q;
c = measure q;
