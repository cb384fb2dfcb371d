(* Fractions, permutations and weights that compute, each tied to the one that it stands for. *)
From Exactsym Require Export Written Weights.

Canonical positive_eqType := EqType positive (EqMixin Pos.eqb_spec).

Section Fractions.
Implicit Types x y : fraction.
Definition times x y : fraction := ((x.1 * y.1)%num, Pos.mul x.2 y.2).
Definition cross x y := (x.1 * Npos y.2)%num.
Definition add x y : fraction :=
  if Pos.eqb x.2 y.2 then ((x.1 + y.1)%num, x.2) else ((cross x y + cross y x)%num, Pos.mul x.2 y.2).
Definition below x y := N.leb (cross x y) (cross y x).
Definition equal x y := cross x y == cross y x.
Definition lesser x y := if below x y then x else y.

(* One denominator for a whole factor keeps sums from growing. *)
Definition common_denominator (xs : seq fraction) :=
  foldr (fun x d => let g := Pos.ggcd x.2 d in Pos.mul g.2.1 d) xH xs.
Definition rescale d x := let y := (N.div (x.1 * Npos d)%num (Npos x.2), d) in if equal y x then y else x.
Definition levelled (f : factor) :=
  let d := common_denominator (unzip2 f) in [seq (w.1, rescale d w.2) | w <- f].

Lemma lebE (i j : N) : N.leb i j = (i <= j)%N.
Proof.
case: N.leb_spec => [|/N.le_succ_l] /N.sub_add <-.
  by rewrite nat_of_add_bin leq_addl.
by rewrite -N.add_1_l !nat_of_add_bin leqNgt leq_addl.
Qed.

Variable R : realFieldType.
Notation value := (@value R).

Lemma denominator_gt0 d : 0 < (nat_of_pos d)%:R :> R.
Proof. by rewrite ltr0n; elim: d => //= d; rewrite NatTrec.doubleE double_gt0. Qed.
Let nonzero d := lt0r_neq0 (denominator_gt0 d).

Lemma value0 : value (0 # 1) = 0. Proof. exact: mul0r. Qed.
Lemma value1 : value (1 # 1) = 1. Proof. exact: divr1. Qed.
Lemma value_ge0 x : 0 <= value x. Proof. by rewrite divr_ge0 ?ler0n. Qed.

Lemma value_times x y : value (times x y) = value x * value y.
Proof. by rewrite /value /= nat_of_mul_bin nat_of_mul_pos !natrM mulf_div. Qed.

Lemma value_add x y : value (add x y) = value x + value y.
Proof.
rewrite /add /value; case: Pos.eqb_spec => [->|_] /=; first by rewrite nat_of_add_bin natrD mulrDl.
by rewrite addf_div // nat_of_add_bin !nat_of_mul_bin nat_of_mul_pos natrD !natrM.
Qed.

Lemma belowE x y : below x y = (value x <= value y).
Proof.
rewrite /below lebE !nat_of_mul_bin /value ler_pdivr_mulr ?denominator_gt0 // mulrAC.
by rewrite ler_pdivl_mulr ?denominator_gt0 // -!natrM ler_nat.
Qed.

Lemma equalE x y : equal x y = (value x == value y).
Proof. by rewrite eq_le -!belowE /below !lebE -eqn_leq (can_eq nat_of_binK). Qed.

Lemma value_lesser x y : value (lesser x y) = Num.min (value x) (value y).
Proof. by rewrite /lesser belowE; case: leP. Qed.

Lemma value_rescale d x : value (rescale d x) = value x.
Proof. by rewrite /rescale equalE; case: eqP. Qed.
End Fractions.

(* Weights on lists of nodes. A permutation is the list of its images. *)
Definition law := seq (seq N * fraction).

(* This is ==, which computes several times more slowly. *)
Fixpoint same (u v : seq N) :=
  match u, v with
  | i :: u', j :: v' => if N.eqb i j then same u' v' else false
  | [::], [::] => true
  | _, _ => false
  end.
Fixpoint among u (vs : seq (seq N)) := if vs is v :: vs' then if same u v then true else among u vs' else false.

Lemma sameE u v : same u v = (u == v).
Proof. by elim: u v => [|i u IH] [|j v] //=; rewrite IH. Qed.

Lemma amongE u vs : among u vs = (u \in vs).
Proof. by elim: vs => //= v vs ->; rewrite sameE. Qed.

Fixpoint before (u v : seq N) :=
  if u is i :: u' then if v is j :: v' then if N.eqb i j then before u' v' else N.leb i j else true else true.
Definition absorb x (l : law) :=
  if l is y :: l' then if same x.1 y.1 then (x.1, add x.2 y.2) :: l' else x :: l else [:: x].
Definition tidy (l : law) := foldr absorb [::] (sort (fun x y => before x.1 y.1) l).
Definition lookup (l : law) u := foldr (fun x sum => if same x.1 u then add x.2 sum else sum) (0 # 1) l.

Section Laws.
Variables (R : realFieldType) (n : nat).
Notation value := (@value R).
Notation node := (@node n).
Notation element := (@element n).
Notation weights_of := (@weights_of R n).

Definition name (i : 'I_n.+1) := bin_of_nat i.
Definition all_nodes := map bin_of_nat (iota 0 n.+1).
Definition clamp := let last := bin_of_nat n in fun i => if N.leb i last then i else 0%num.
Definition swap (i : N) t := if N.eqb i t.1 then t.2 else if N.eqb i t.2 then t.1 else i.
Definition move e :=
  let fit := clamp in let ts := [seq (fit t.1, fit t.2) | t <- swaps e] in fun i => foldl swap i ts.
Definition table (g : 'S_n.+1) := [seq name (g i) | i <- enum 'I_n.+1].

Lemma nameK : cancel name node.
Proof. by move=> i; rewrite /node bin_of_natK inord_val. Qed.

Lemma clampE i : clamp i = name (node i).
Proof.
rewrite /clamp lebE bin_of_natK /name /node /inord val_insubd ltnS.
by case: ifP; rewrite ?nat_of_binK.
Qed.

Lemma moveE e i : move e (name i) = name (element e i).
Proof.
rewrite /move /element; elim: (swaps e) i => [|t ts IH] i /=; first by rewrite big_nil perm1.
by rewrite big_cons permM -IH /swap /= -![N.eqb _ _]/(_ == _) !clampE !(can_eq nameK) permE /=; do 2?case: ifP.
Qed.

Lemma all_nodesE : all_nodes = map name (enum 'I_n.+1).
Proof. by rewrite /all_nodes -val_enum_ord -map_comp. Qed.

Lemma table1 : table 1 = all_nodes.
Proof. by rewrite all_nodesE; apply: eq_map => i; rewrite perm1. Qed.

Lemma table_inj : injective table.
Proof. by move=> g h /eq_in_map same; apply/permP => i; apply/(can_inj nameK)/same; rewrite mem_enum. Qed.

Lemma tableM g e : map (move e) (table g) = table (g * element e).
Proof. by rewrite -map_comp; apply: eq_map => i /=; rewrite moveE permM. Qed.

Lemma sum_weights_of f (F : 'S_n.+1 -> R) :
  \sum_g weights_of f g * F g = \sum_(w <- f) value w.2 * F (element w.1).
Proof.
under eq_bigr do rewrite ffunE mulr_suml big_mkcond.
rewrite exchange_big; apply: eq_bigr => w _ /=.
by rewrite -big_mkcond (big_pred1 (element w.1)) // => g; rewrite eq_sym.
Qed.

Definition mean (l : law) (F : seq N -> R) := \sum_(x <- l) value x.2 * F x.1.

Lemma mean_tidy l F : mean (tidy l) F = mean l F.
Proof.
rewrite /tidy /mean -[RHS](perm_big _ (permEl (perm_sort (fun x y => before x.1 y.1) l))).
elim: (sort _ l) => //= x xs IH; rewrite big_cons -IH; case: (foldr _ _ _) => [|y ys] /=;
  first by rewrite big_cons.
by rewrite sameE; case: eqP => [key|_]; rewrite !big_cons //= value_add mulrDl key addrA.
Qed.

Lemma lookupE l u : value (lookup l u) = mean l (fun v => (v == u)%:R).
Proof.
rewrite /mean; elim: l => [|x l IH] /=; first by rewrite big_nil value0.
by rewrite big_cons -IH sameE; case: ifP; rewrite ?value_add ?mulr1 ?mulr0 ?add0r.
Qed.

(* Where a list of factors takes the nodes of each list in us. *)
Definition spread (f : factor) (l : law) :=
  tidy (flatten [seq let m := move w.1 in [seq (map m x.1, times w.2 x.2) | x <- l] | w <- levelled f]).
Definition run (fs : seq factor) us := foldr spread [seq (u, 1 # 1) | u <- us] fs.

Lemma mean_run fs (us : seq (seq 'I_n.+1)) F :
  mean (run fs (map (map name) us)) F =
  \sum_g product (map weights_of fs) g * \sum_(u <- us) F [seq name (g i) | i <- u].
Proof.
elim: fs F => [|f fs IH] F /=.
  rewrite (@sum_dirac _ _ [lmodType R of R^o]) /mean !big_map; apply: eq_bigr => u _ /=.
  by rewrite value1 mul1r; congr F; apply: eq_map => i; rewrite perm1.
rewrite mean_tidy (@sum_conv _ _ [lmodType R of R^o]) /mean big_flatten 2!big_map /=.
under [RHS]eq_bigr do rewrite [X in _ *: X]sum_weights_of scaler_sumr.
rewrite exchange_big; apply: eq_bigr => w _ /=; rewrite big_map /=.
under eq_bigr do rewrite value_times value_rescale -mulrA.
rewrite -mulr_sumr -/(mean _ (F \o map (move w.1))) IH mulr_sumr; apply: eq_bigr => g _.
rewrite mulrCA; congr (_ * (_ * _)); apply: eq_bigr => u _ /=.
by rewrite -map_comp; congr F; apply: eq_map => i /=; rewrite moveE permM.
Qed.

Lemma lookup_run fs g : value (lookup (run fs [:: all_nodes]) (table g)) = product (map weights_of fs) g.
Proof.
rewrite lookupE all_nodesE (mean_run _ [:: _]) (bigD1 g) //= big_seq1 eqxx mulr1 big1 ?addr0 // => h ne.
by rewrite big_seq1 (inj_eq table_inj) (negPf ne) mulr0.
Qed.
End Laws.
