(* Connected gossip satisfies Assumption 5.1, and a split network reaches no consensus. *)
From Exactsym Require Export Convergence.

Section Sorting.
Variables (n : nat) (A : {set 'S_n.+1}).
Hypotheses (holds : 1%g \in A) (linked : links_all A).
Local Open Scope group_scope.

Lemma leaving (S : {set 'I_n.+1}) :
  (0 < #|S| <= n)%N -> exists u v, [/\ u \in S, v \notin S & tperm u v \in A].
Proof.
case/andP=> /card_gt0P[i iS] small; have /card_gt0P[j] : (0 < #|~: S|)%N.
  by rewrite -(ltn_add2l #|S|) cardsC card_ord addn0.
have /connectP[p] := linked i j; rewrite inE => + ->.
elim: p i iS => [i /= -> //|v p IH u uS /= /andP[uv rest]].
by case: (boolP (v \in S)) => [/IH/(_ rest) //|vS _]; exists u, v.
Qed.

(* Grow a connected set S: k swaps carry a value anywhere in it, and C(k+1, 2) arrange all of it. *)
Lemma grow k : (k <= n)%N -> exists S : {set 'I_n.+1},
  [/\ #|S| = k.+1, {in S &, forall x y, exists g, [/\ g \in A ^+ k, perm_on S g & g x = y]}
    & forall g, perm_on S g -> g \in A ^+ 'C(k.+1, 2)].
Proof.
have idle i : 1 \in A ^+ i by elim: i => [|i IH]; rewrite ?set11 // expgS -[X in X \in _]mulg1 mem_mulg.
elim: k => [_|k IH lt].
  exists [set ord0]; split=> [|x y /set1P-> /set1P->|g on]; first exact: cards1.
    by exists 1; rewrite idle perm_on1 perm1.
  apply/set1P/permP => z; rewrite perm1; have [->|ne] := eqVneq z ord0; last by rewrite (out_perm on) ?inE.
  by apply/set1P; rewrite (perm_closed _ on) set11.
have [S [card carry arrange]] := IH (ltnW lt).
have [|u [v [uS vS uv]]] := @leaving S; first by rewrite card.
have wider g : perm_on S g -> perm_on (v |: S) g by move/subset_trans; apply; apply: subsetU1.
have swap_on : perm_on (v |: S) (tperm u v).
  by apply/subsetP => z; rewrite !inE; case: tpermP => [->|->|]; rewrite ?eqxx ?uS ?orbT.
have carry' : {in v |: S &, forall x y, exists g, [/\ g \in A ^+ k.+1, perm_on (v |: S) g & g x = y]}.
  move=> x y /setU1P[->|xS] /setU1P[->|yS].
  - by exists 1; rewrite idle perm_on1 perm1.
  - have [g [gA /wider on <-]] := carry u y uS yS.
    by exists (tperm u v * g); rewrite expgS mem_mulg ?perm_onM // permM tpermR.
  - have [g [gA /wider on gx]] := carry x u xS uS.
    by exists (g * tperm u v); rewrite expgSr mem_mulg ?perm_onM // permM gx tpermL.
  - have [g [gA /wider on gx]] := carry x y xS yS.
    by exists (1 * g); rewrite expgS mem_mulg // mul1g.
exists (v |: S); split=> // [|g on]; first by rewrite cardsU1 vS card.
have [||h [hA hon hv]] := carry' v (g v); rewrite ?(perm_closed _ on) ?setU11 //.
rewrite binS bin1 expgD -(mulgKV h g) mem_mulg ?arrange //.
apply/subsetP => z; rewrite inE permM; apply: contraNT => zS.
have [->|zv] := eqVneq z v; first by rewrite -hv permK.
have out : z \notin v |: S by rewrite !inE negb_or zv.
by rewrite (out_perm on out) -{1}(out_perm hon out) permK.
Qed.

(* Any arrangement of m nodes takes at most m (m - 1) / 2 swaps along a connected graph. *)
Theorem swaps_sort : A ^+ 'C(n.+1, 2) = setT.
Proof.
have [S [card _ arrange]] := grow (leqnn n); apply/setP => g; rewrite inE arrange //.
suff -> : S = setT by apply/subsetP => z _; rewrite inE.
by apply/eqP; rewrite eqEcard subsetT cardsT card_ord card /=.
Qed.
End Sorting.

Section Connected.
Context {R : realFieldType} {n : nat}.
Notation weights := {ffun 'S_n.+1 -> R}.
Notation G := [set: 'S_n.+1].
Notation K := 'C(n.+1, 2).

(* For any sequence of weights: from time L on, every P steps give weight m to e and to each swap of a
   connected graph. *)
Theorem gossip_bound (s : nat -> weights) A L P m :
  (forall t, convex G (s t)) -> links_all A -> 0 <= m ->
  (forall t, (L <= t)%N -> at_least m (1%g |: A) (window s t P)) ->
  window_bound G s (L + K * P) (m ^+ K).
Proof.
move=> cv linked m0 low t; apply: (@at_least_widen _ _ _ _ _ (t + L) (K * P)); rewrite ?addnA ?leq_addr //=.
rewrite -(@swaps_sort _ (1%g |: A)) ?setU11 //; last first.
  by move=> i j; apply: connect_sub (linked i j) => u v uv; apply/connect1/setU1r.
elim: K => [_ /set1P->|k IH]; first by rewrite ffunE eqxx.
rewrite mulSnr windowD exprS expgS.
apply: at_least_conv (convex_window _ _ cv) (convex_window _ _ cv) m0 (exprn_ge0 _ m0) (low _ _) IH.
by rewrite addnAC leq_addl.
Qed.

(* Factors that all hold still can do what any one of them does. *)
Lemma holding (fs : seq weights) : {in fs, forall f, convex G f /\ 1%g \in supp f} ->
  at_least (\prod_(f <- fs) least f) (1%g |: \bigcup_(f <- fs) supp f) (product fs).
Proof.
elim: fs => [_ g|f fs IH ok]; first by rewrite !big_nil setU0 ffunE => /set1P->; rewrite eqxx.
have [cf f1] := ok f (mem_head _ _); have {}ok h hs := ok h (@mem_behead _ (f :: fs) h hs).
have m0 : 0 <= \prod_(h <- fs) least h by rewrite big_seq prodr_ge0 // => h /ok[/least_gt0/ltW].
have cp : convex G (product fs) by apply: convex_product => h /ok[].
move=> g; rewrite !big_cons mulrC setUCA => mem.
apply: (at_least_conv cp cf m0 (ltW (least_gt0 cf)) (IH ok) (@at_least_least _ _ f)).
by case/setUP: mem => mem; [rewrite -[g]mul1g | rewrite -[g]mulg1]; rewrite mem_mulg ?setU11.
Qed.

(* A periodic schedule whose factors all give weight to e, and whose swaps link the nodes. *)
Theorem connected_gossip (prefix period : seq (seq weights)) :
  {in flatten (prefix ++ period), forall f, convex G f} ->
  {in flatten period, forall f, 1%g \in supp f} -> links_all (\bigcup_(f <- flatten period) supp f) ->
  let s := periodic prefix period in
  assumption G s /\
  window_bound G s (size prefix + K * size period) ((\prod_(f <- flatten period) least f) ^+ K).
Proof.
move=> cv holds linked s; have cs := convex_periodic cv.
have cp f : f \in flatten period -> convex G f by move=> mem; apply: cv; rewrite flatten_cat mem_cat mem orbT.
set m := \prod_(f <- _) _; have m0 : 0 < m by rewrite /m big_seq prodr_gt0 // => f /cp/least_gt0.
suff bound : window_bound G s (size prefix + K * size period) (m ^+ K).
  by split=> //; apply/(assumptionP cs); do 2!eexists; last exact: bound; apply: exprn_gt0.
apply: gossip_bound cs linked (ltW m0) _ => t /subnKC <-.
have same := perm_flatten (steps_rotate prefix period (t - size prefix)).
rewrite window_periodic /m -!(perm_big _ same); apply: holding => f.
by rewrite (perm_mem same) => mem; split; [apply: cp | apply: holds].
Qed.
End Connected.

Section Split.
Context {R : realFieldType} {n : nat}.
Variables (G : {group 'S_n}) (s : nat -> {ffun 'S_n -> R}) (B : {set 'I_n}).
Hypothesis cv : forall t, convex setT (s t).
Let action := permute_action R [set: 'S_n].

Definition class_sum (x : 'rV[R]_n) := \sum_(i in B) x 0 i.

Lemma mix_permute p (x : 'rV[R]_n) i : mix permute p x 0 i = \sum_g p g * x 0 (g i).
Proof. by rewrite summxE; apply: eq_bigr => g _; rewrite !mxE. Qed.

Lemma class_sum_mix p x : class_sum (mix permute p x) = \sum_g p g * \sum_(i in B) x 0 (g i).
Proof.
rewrite /class_sum; under eq_bigr do rewrite mix_permute.
by rewrite exchange_big; apply: eq_bigr => g _; rewrite mulr_sumr.
Qed.

Lemma class_sum_kept p x : convex setT p -> keeps B p -> class_sum (mix permute p x) = class_sum x.
Proof.
move=> cp kept; rewrite class_sum_mix -[RHS]mul1r; case: cp => _ <- _; rewrite mulr_suml.
apply: eq_bigr => g _; have [->|used] := eqVneq (p g) 0; first by rewrite !mul0r.
congr (_ * _); rewrite [RHS](reindex_inj (@perm_inj _ g)); apply: eq_bigl => i /=.
by rewrite -{2}(kept g) ?inE // mem_imset //; apply: perm_inj.
Qed.

Lemma vanishes_sum I (js : seq I) (u : I -> nat -> R) :
  (forall j, vanishes (u j)) -> vanishes (fun t => \sum_(j <- js) u j t).
Proof.
move=> tends; elim: js => [|j js IH] eps eps0; first by exists 0%N => t _; rewrite big_nil normr0.
have half : 0 < eps / 2%:R by rewrite divr_gt0 ?ltr0n.
have [[t1 near1] [t2 near2]] := (tends j _ half, IH _ half).
exists (maxn t1 t2) => t; rewrite geq_max big_cons => /andP[/near1 ? /near2 ?].
by rewrite (splitr eps) (le_lt_trans (ler_norm_add _ _)) ?ltr_add.
Qed.

Section Stretches.
(* From time L, every U steps keep B. *)
Variables L U : nat.
Hypotheses (U0 : (0 < U)%N) (kept : forall k, keeps B (window s L (k * U))).

Lemma class_sum_limit x : consensus G s -> class_sum (state permute s x L) = class_sum (average G permute x).
Proof.
move=> /(_ x)/(vanishes_sum (enum B)) tends; apply/eqP; rewrite -subr_eq0 -normr_le0 leNgt.
apply/negP => /tends[k /(_ (L + k * U)%N)]; rewrite big_enum sumrB -!/(class_sum _) (stateD action _ _ _ cv).
rewrite class_sum_kept ?ltxx ?(leq_trans _ (leq_addl _ _)) ?leq_pmulr //; first by move/(_ isT).
exact: convex_window.
Qed.

(* Two states with one average must leave B with one sum. *)
Lemma split_refutes g x : g \in G ->
  class_sum (state permute s (permute g x) L) != class_sum (state permute s x L) -> ~ consensus G s.
Proof.
by move=> gG differ agree; rewrite !class_sum_limit // (average_act (permute_action R G)) ?eqxx in differ.
Qed.

Lemma split_violates g : g \in G -> g @: B != B -> ~ assumption G s.
Proof.
move=> gG /eqP moved [T [d [_ d0 low]]]; apply/moved/(@kept T); rewrite mulnC -(prednK U0).
have full t : G \subset supp (window s t T) by apply: (at_least_supp d0) => h /(low t)/ltW.
apply: subsetP gG; elim: U.-1 => [|k IH]; first by rewrite mul1n.
by rewrite mulSnr windowD (supp_conv (convex_window _ _ cv) (convex_window _ _ cv)) -[gval G]mulGid mulgSS.
Qed.
End Stretches.

Lemma keeps_conv (q p : {ffun 'S_n -> R}) :
  convex setT q -> convex setT p -> keeps B q -> keeps B p -> keeps B (conv q p).
Proof.
move=> cq cp kq kp g; rewrite (supp_conv cq cp) => /mulsgP[h k /kq hB /kp kB ->].
by rewrite (eq_imset _ (permM h k)) imset_comp hB.
Qed.

Lemma keeps_dirac : keeps B (dirac 1%g : {ffun 'S_n -> R}).
Proof. by move=> g; rewrite supp_dirac => /set1P->; rewrite imset_perm1. Qed.

(* A set of nodes that every step keeps, and the group does not, refutes consensus. *)
Theorem kept_set_refutes g i : (forall t, keeps B (s t)) -> g \in G -> i \in B -> g i \notin B ->
  ~ consensus G s.
Proof.
move=> kept gG iB out; apply: (@split_refutes 0 1 _ _ g (\row_j (j == g i)%:R)) => // [k|].
  elim: (k * 1)%N => [|T IH]; first exact: keeps_dirac.
  by rewrite windowS; apply: keeps_conv => //; apply: convex_window.
rewrite /class_sum /= (bigD1 i) //= !big1 => [|j jB|j /andP[_ /negPf ne]]; rewrite !mxE.
- by rewrite eqxx addr0 oner_eq0.
- by case: eqP jB out => // -> ->.
- by rewrite (inj_eq perm_inj) ne.
Qed.
End Split.
