(* What the numbers and cycles of a certificate mean. *)
From Exactsym Require Export Definitions.

(* Numbers are binary, so that Coq can compute with them. "9 # 20" is nine twentieths. *)
Definition fraction := (N * positive)%type.
Notation "a # b" := (a%num, b%positive) (at level 55, only parsing).
Definition value {R : realFieldType} (x : fraction) : R := (nat_of_bin x.1)%:R / (nat_of_pos x.2)%:R.

(* Nodes count from 0. The cycle [:: a; b; c] maps a to b, b to c and c to a. *)
Definition cycles := seq (seq N).
Definition factor := seq (cycles * fraction).
Definition step := seq factor.
Inductive written_group := Symmetric | Generated of seq cycles.
Definition swaps (e : cycles) := [seq (head 0%num c, i) | c <- e, i <- behead c].

Section Written.
(* The last node is n. *)
Context {R : realFieldType} {n : nat}.

Definition node (i : N) : 'I_n.+1 := inord i.
Definition nodes (B : seq N) := [set i in map node B].
Definition element e : 'S_n.+1 := (\prod_(t <- swaps e) tperm (node t.1) (node t.2))%g.
Definition group_from spec : {group 'S_n.+1} :=
  if spec is Generated gens then <<[set g in map element gens]>>%G else [set: 'S_n.+1]%G.
Definition weights_of (f : factor) : {ffun 'S_n.+1 -> R} :=
  [ffun g => \sum_(x <- f | element x.1 == g) value x.2].
Definition schedule (prefix period : seq step) :=
  periodic (map (map weights_of) prefix) (map (map weights_of) period).

(* The weights p move the values as this matrix does. A row lists its (column, entry) pairs. *)
Definition has_matrix p (rows : seq (seq (N * fraction))) :=
  forall (x : 'rV[R]_n.+1) i, mix permute p x 0 i = \sum_(e <- nth [::] rows i) value e.2 * x 0 (node e.1).
End Written.
