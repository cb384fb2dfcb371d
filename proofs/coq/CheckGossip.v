(* Assumption 5.1 for connected gossip, and the bound on its window. *)
From Exactsym Require Export CheckValid.

Section CheckGossip.
Variables (R : archiFieldType) (n : nat) (prefix period : seq step).
Notation value := (@value R).
Notation node := (@node n).
Notation element := (@element n).
Notation weights_of := (@weights_of R n).
Notation group_from := (@group_from n).
Notation move := (move n).
Notation all_nodes := (all_nodes n).
Notation valid := (valid n prefix period).
Notation s := (@schedule R n prefix period).
Notation L := (size prefix).
Notation P := (size period).

(* Each edge of the tree leads from a node already seen, and is a swap of the period. *)
Fixpoint spans (used : seq cycles) seen (tree : seq (N * N)) :=
  if tree is (u, v) :: rest then
    [&& u \in seen, ([:: [:: u; v]] \in used) || ([:: [:: v; u]] \in used) & spans used (v :: seen) rest]
  else all (fun i => i \in seen) all_nodes.
Definition check_gossip tree :=
  [&& valid Symmetric, all (fun f => [::] \in unzip1 f) (flatten period)
    & spans (unzip1 (flatten (flatten period))) [:: 0%num] tree].

Lemma spans_sound (A : {set 'S_n.+1}) used tree :
  {in used, forall e, element e \in A} -> spans used [:: 0%num] tree -> links_all A.
Proof.
move=> inA ok; pose e := [rel u v | tperm u v \in A].
have sym : connect_sym e by apply: sym_connect_sym => u v /=; rewrite tpermC.
suff root i : connect e (node 0%num) i by move=> i j; apply: connect_trans (root j); rewrite sym.
have : {in [:: 0%num], forall u, connect e (node 0%num) (node u)} by move=> u; rewrite inE => /eqP->.
elim: tree [:: 0%num] ok => [|[u v] tree IH] seen.
  by move=> /allP all linked; rewrite -[i]nameK linked // all // all_nodesE map_f ?mem_enum.
case/and3P=> useen edge /IH done linked; apply: done => w /predU1P[->|/linked //].
apply/(connect_trans (linked u useen))/connect1.
by case/orP: edge => /inA; rewrite /element big_seq1 //= tpermC.
Qed.

Lemma gossip_facts tree : check_gossip tree ->
  assumption (group_from Symmetric) s /\
  window_bound (group_from Symmetric) s (L + 'C(n.+1, 2) * P)
    ((\prod_(f <- flatten period) least (weights_of f)) ^+ 'C(n.+1, 2)).
Proof.
case/and3P=> ok /allP holds span.
have used f w : f \in flatten period -> w \in f -> element w.1 \in supp (weights_of f).
  by move=> mem; apply/listed_supp/(allP (andP ok).2); rewrite flatten_cat mem_cat mem orbT.
have := connected_gossip (valid_factors (R := R) ok); rewrite -map_flatten !big_map !size_map; apply.
  by move=> _ /mapP[f mem ->]; have /mapP[w /(used f w mem) + e] := holds f mem; rewrite -e /element big_nil.
apply: spans_sound span => _ /mapP[w /flattenP[f mem wf] ->].
by rewrite (big_rem f) //= inE used.
Qed.

Theorem gossip_sound tree : check_gossip tree -> works (group_from Symmetric) s.
Proof. by move=> ok; apply: assumption_works (valid_sound R (andP ok).1) (gossip_facts ok).1. Qed.

(* The certificate's bound: base^each is at most the product of the factors' least weights. *)
Definition check_bound tree (T : N) base (exponent each : N) :=
  let K := bin_of_nat (n.+1 * n)./2 in
  let floor := foldr (fun f => times (foldr (fun w => lesser w.2) (1 # 1) f)) (1 # 1) (flatten period) in
  [&& check_gossip tree, T == (bin_of_nat L + K * bin_of_nat P)%num, exponent == (each * K)%num
    & below (iter each (times base) (1 # 1)) floor].

Lemma least_listed (f : factor) : value (foldr (fun w => lesser w.2) (1 # 1) f) <= least (weights_of f).
Proof.
set m := value _; have [m1 low] : m <= 1 /\ {in f, forall w, m <= value w.2}.
  rewrite {}/m; elim: f => [|x f [m1 low]] /=; first by rewrite value1.
  rewrite value_lesser le_minl m1 orbT; split=> // w /predU1P[->|/low le]; by rewrite le_minl ?lexx ?le ?orbT.
apply: (big_ind (fun x => m <= x)) => // [x y|_ /supp_listed[w mem ->]]; first by rewrite le_minr => ->.
exact: le_trans (low w mem) (weight_ge R n mem).
Qed.

Theorem bound_sound tree T base exponent each : check_bound tree T base exponent each ->
  works (group_from Symmetric) s /\ window_bound (group_from Symmetric) s T (value base ^+ exponent).
Proof.
case/and4P=> ok /eqP-> /eqP->; rewrite (belowE R) => low; split; first exact: gossip_sound ok.
rewrite nat_of_add_bin !nat_of_mul_bin !bin_of_natK -(bin2 n.+1) exprM.
move=> t g /((gossip_facts ok).2 t); apply: le_trans.
have -> : value base ^+ each = value (iter each (times base) (1 # 1)).
  by elim: (each : nat) => [|k IH]; rewrite ?value1 // exprS IH value_times.
have le : value (iter each (times base) (1 # 1)) <= \prod_(f <- flatten period) least (weights_of f).
  apply: le_trans low _; elim: (flatten period) => [|f fs IH]; rewrite ?big_nil ?value1 //.
  by rewrite big_cons /= value_times ler_pmul ?value_ge0 ?least_listed.
by rewrite ler_expn2r ?nnegrE ?(le_trans _ le) ?value_ge0.
Qed.
End CheckGossip.
