(* A step that was given as a matrix: its lift multiplies out to that matrix. *)
From Exactsym Require Export CheckValid.

Section CheckMatrices.
Variables (R : archiFieldType) (n : nat) (prefix period : seq step).
Notation node := (@node n).
Notation move := (move n).
Notation stretch := (stretch prefix period).
Notation s := (@schedule R n prefix period).

Definition same_law (l m : law) := all2 (fun x y => (x.1 == y.1) && equal x.2 y.2) l m.
Definition check_matrix (m : nat * seq (seq (N * fraction))) :=
  all (fun i => same_law (run n (stretch m.1 1) [:: [:: bin_of_nat i]])
                         (tidy [seq ([:: e.1], e.2) | e <- nth [::] m.2 i])) (iota 0 n.+1).

Theorem matrices_sound matrices : all check_matrix matrices ->
  forall t rows, (t, rows) \in matrices -> has_matrix (s t) rows.
Proof.
move=> /allP ok t rows /ok/allP same x i; pose F (u : seq N) := x 0 (node (head 0%num u)).
have sound l m : same_law l m -> mean l F = mean m F.
  rewrite /mean; elim: l m => [|y l IH] [|z m] //= /andP[/andP[/eqP key]].
  by rewrite (equalE R) !big_cons key => /eqP-> /IH->.
have := same i; rewrite mem_iota ltn_ord => /(_ isT)/sound.
rewrite mean_tidy (mean_run _ [:: [:: i]]) -window_stretch /mean big_map => <-.
by rewrite mix_permute /window /= conv1p; apply: eq_bigr => g _; rewrite big_seq1 /F /= nameK.
Qed.
End CheckMatrices.
