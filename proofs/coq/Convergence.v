(* Section 5.1 of the paper, for any sequence of weights. *)
From Exactsym Require Export Actions.

Section Seminorms.
Context {R : realFieldType} {V : lmodType R}.
Variable N : V -> R.
Hypothesis norm : seminorm N.

Lemma seminorm0 : N 0 = 0.
Proof. by rewrite -(scale0r 0) norm.2 normr0 mul0r. Qed.

Lemma seminormN x : N (- x) = N x.
Proof. by rewrite -scaleN1r norm.2 normrN1 mul1r. Qed.

Lemma seminorm_ge0 x : 0 <= N x.
Proof. by have := norm.1 x (- x); rewrite subrr seminorm0 seminormN -mulr2n pmulrn_lge0. Qed.

Lemma seminorm_sum (I : finType) (A : {set I}) w x M :
  {in A, forall i, 0 <= w i} -> {in A, forall i, N (x i) <= M} ->
  N (\sum_(i in A) w i *: x i) <= (\sum_(i in A) w i) * M.
Proof.
move=> w0 xM; rewrite mulr_suml; apply: (big_ind2 (fun y b => N y <= b)) => [|y b z c ? ?|i iA].
- by rewrite seminorm0.
- exact/(le_trans (norm.1 _ _))/ler_add.
- by rewrite norm.2 ger0_norm ?ler_wpmul2l ?w0 ?xM.
Qed.

Lemma seminorm_term (I : finType) (A : {set I}) x : {in A, forall i, N (x i) <= \sum_(j in A) N (x j)}.
Proof. by move=> i iA; rewrite (bigD1 i) //= ler_addl sumr_ge0 // => j _; apply: seminorm_ge0. Qed.
End Seminorms.

Section Envelopes.
Context {R : realFieldType} {gT : finGroupType}.
Variables (G : {group gT}) (s : nat -> {ffun gT -> R}) (T : nat) (delta : R).
Hypotheses (cv : forall t, convex G (s t)) (bound : window_bound G s T delta).
Implicit Types p q : {ffun gT -> R}.
Notation order := (#|G|%:R : R).
Notation c := (1 - order * delta).

Lemma excess p m : convex G p -> \sum_(g in G) (p g - m) = 1 - order * m.
Proof. by move=> cp; rewrite sumrB (convex_sum cp) sumr_const mulr_natl. Qed.

Lemma contraction_ge0 : 0 <= c.
Proof. by rewrite -(excess _ (convex_window 0 T cv)) sumr_ge0 // => g /(bound 0%N); rewrite subr_ge0. Qed.

Lemma sum_translate (f : gT -> R) g : g \in G -> \sum_(h in G) f (h^-1 * g)%g = \sum_(h in G) f h.
Proof.
move=> gG; rewrite [RHS](reindex_inj (inj_comp (mulIg g) invg_inj)).
by apply: eq_bigl => h /=; rewrite groupMr ?groupV.
Qed.

(* One window lifts a floor y to delta + c y. *)
Lemma floor_step q p y : convex G q -> convex G p -> at_least delta G q -> at_least y G p ->
  at_least (delta + c * y) G (conv q p).
Proof.
move=> cq cp lq lp g gG; rewrite ffunE (@sum_on _ _ [lmodType R of R^o] _ _ _ cq) -(excess _ cq).
rewrite -{1}[delta]mulr1 -(convex_sum cp) -(sum_translate _ gG) mulr_sumr mulr_suml -big_split /=.
apply: ler_sum => h hG; rewrite -ler_subr_addl -mulrBl ler_wpmul2l ?subr_ge0 ?lq //.
by rewrite lp ?groupM ?groupV.
Qed.

Lemma floor_excess k : 1 - order * ((1 - c ^+ k) / order) = c ^+ k.
Proof. by rewrite [_ * (_ / _)]mulrC divfK ?order_neq0 // opprB addrC subrK. Qed.

Lemma lower_envelope t : at_least ((1 - c ^+ (t %/ T)) / order) G (window s 0 t).
Proof.
apply: (@at_least_widen _ _ _ _ _ 0 (t %/ T * T)); rewrite ?leq_trunc_div //.
elim: (t %/ T)%N => [g _|k IH]; first by rewrite subrr mul0r ffunE ler0n.
have -> : (1 - c ^+ k.+1) / order = delta + c * ((1 - c ^+ k) / order).
  apply: (mulIf (order_neq0 G)); rewrite [RHS]mulrDl -[in RHS]mulrA !divfK ?order_neq0 //.
  by rewrite mulrBr mulr1 -exprS addrA [delta * _]mulrC [_ + c]addrC subrK.
by rewrite mulSnr windowD; apply: floor_step (bound _) IH; apply: convex_window.
Qed.

(* Theorem 5.1: from any convex p, each weight lies between two envelopes that close. *)
Theorem theorem_5_1 p t g : convex G p -> g \in G ->
  let gap := c ^+ (t %/ T) in
  (1 - gap) / order <= conv (window s 0 t) p g <= (1 - gap) / order + gap.
Proof.
move=> cp gG /=; have low := at_least_earlier cp (lower_envelope t).
rewrite low //= -ler_subl_addl -[X in _ <= X]floor_excess.
rewrite -(excess _ (convex_conv (convex_window 0 t cv) cp)) (bigD1 g) //= ler_addl.
by apply: sumr_ge0 => h /andP[/low]; rewrite subr_ge0.
Qed.

(* Corollary 5.1, with the floor of t/T. M bounds how far the orbit of x lies from its average. *)
Theorem corollary_5_1 (V : lmodType R) (a : gT -> V -> V) N x M t :
  linear_action G a -> seminorm N -> {in G, forall g, N (a g x - average G a x) <= M} ->
  N (state a s x t - average G a x) <= c ^+ (t %/ T) * M.
Proof.
move=> action norm far; have [_ /(_ t)[cp ->]] := lemma_3_1 action cv.
rewrite -floor_excess -(excess _ cp); set y := _ / order.
apply: le_trans (seminorm_sum norm _ far) => [|g /(lower_envelope t)]; last by rewrite subr_ge0.
under eq_bigr do rewrite scalerBl scalerBr.
rewrite !sumrB -scaler_suml -scaler_sumr (convex_sum cp) scale1r -(sum_on _ cp) sumrB sumr_const.
by rewrite -scaler_nat scalerA divff ?order_neq0 // scale1r subrr scaler0 subr0.
Qed.

(* Theorem 5.1, last sentence: no step moves away from the uniform weights. *)
Theorem theorem_5_1_lyapunov q p : convex G q ->
  \sum_(g in G) (conv q p g - order^-1) ^+ 2 <= \sum_(g in G) (p g - order^-1) ^+ 2.
Proof.
move=> cq; have mean (m : R) : \sum_(h in G) q h * m = m by rewrite -mulr_suml (convex_sum cq) mul1r.
have jensen (z : gT -> R) : (\sum_(h in G) q h * z h) ^+ 2 <= \sum_(h in G) q h * z h ^+ 2.
  move mE : (\sum_(h in G) _) => m; rewrite -(ler_add2r (m ^+ 2)) -mulr2n -[X in _ <= _ + X]mean -big_split.
  rewrite {1}expr2 -{1}mE mulr_suml -sumrMnl; apply: ler_sum => h _ /=.
  by rewrite -mulrA -mulrnAr -mulrDr ler_wpmul2l ?(convex_ge0 cq) ?leif_mean_square_scaled.
apply: (@le_trans _ _ (\sum_(g in G) \sum_(h in G) q h * (p (h^-1 * g)%g - order^-1) ^+ 2)).
  apply: ler_sum => g _; apply: le_trans (jensen _); under eq_bigr do rewrite mulrBr.
  by rewrite sumrB mean ffunE (@sum_on _ _ [lmodType R of R^o] _ _ _ cq).
rewrite exchange_big -[X in _ <= X]mean; apply: ler_sum => h hG /=.
rewrite -mulr_sumr (reindex_inj (mulgI h)) /=.
by under eq_big => [g|g _] do [rewrite groupMl // | rewrite mulKg].
Qed.
End Envelopes.

Section Limits.
Context {R : archiFieldType} {gT : finGroupType}.

Lemma geometric_vanishes (u : nat -> R) c M T : 0 <= c < 1 -> (0 < T)%N ->
  (forall t, `|u t| <= c ^+ (t %/ T) * M) -> vanishes u.
Proof.
move=> /andP[c0 c1] T0 le eps eps0; have d0 : 0 < 1 - c by rewrite subr_gt0.
have M0 : 0 <= M by have := le_trans (normr_ge0 _) (le 0%N); rewrite div0n mul1r.
have bernoulli k : c ^+ k * ((1 - c) * k%:R) <= 1.
  apply: (@le_trans _ _ (1 - c ^+ k)); last by rewrite ger_addl oppr_le0 exprn_ge0.
  rewrite -[X in _ <= X]opprB subrX1 -mulNr opprB mulrCA ler_pmul2l // mulr_natr -{2}[k]card_ord.
  by rewrite -sumr_const; apply: ler_sum => i _; rewrite ler_wiexpn2l ?(ltW c1) // ltnW.
exists (Num.bound (M / eps / (1 - c)) * T)%N => t; rewrite -leq_divRL // => late.
have : M / eps / (1 - c) < (t %/ T)%:R.
  by apply: lt_le_trans (archi_boundP _) _; rewrite ?ler_nat // !divr_ge0 // ltW.
rewrite ltr_pdivr_mulr // mulrC -[X in _ < X]mulrC => big; apply: le_lt_trans (le t) _.
have [->|pos] := eqVneq (c ^+ (t %/ T)) 0; first by rewrite mul0r.
rewrite -[eps]mul1r -ltr_pdivr_mulr // -mulrA; apply: lt_le_trans (bernoulli (t %/ T)%N).
by rewrite ltr_pmul2l 1?mulrC // lt0r pos exprn_ge0.
Qed.

Variables (G : {group gT}) (s : nat -> {ffun gT -> R}).
Hypotheses (cv : forall t, convex G (s t)) (holds : assumption G s).

Lemma contracts : exists T delta, [/\ (0 < T)%N, window_bound G s T delta & 0 <= 1 - #|G|%:R * delta < 1].
Proof.
have [T [d [T0 d0 low]]] := holds; have bound : window_bound G s T d by move=> t g /(low t)/ltW.
by exists T, d; rewrite (contraction_ge0 cv bound) gtr_addl oppr_lt0 mulr_gt0 ?ltr0n.
Qed.

(* Theorem 5.1: the weights tend to the uniform ones. *)
Theorem theorem_5_1_limit p g : convex G p -> g \in G ->
  vanishes (fun t => conv (window s 0 t) p g - #|G|%:R^-1).
Proof.
move=> cp gG; have [T [d [T0 bound c01]]] := contracts.
apply: (geometric_vanishes (M := 1) c01 T0) => t; have /= := theorem_5_1 cv bound t cp gG.
have : 0 <= (1 - #|G|%:R * d) ^+ (t %/ T) by case/andP: c01 => /exprn_ge0.
move: (_ ^+ _) => gap gap0; rewrite mulr1 ler_distl mulrBl mul1r => /andP[lo hi]; apply/andP; split.
  by apply: le_trans lo; rewrite ler_sub // ler_pimulr // invf_le1 ?ltr0n ?ler1n.
by apply: le_trans hi _; rewrite ler_add2r ger_addl oppr_le0 divr_ge0 ?ler0n.
Qed.

(* Corollary 5.1: every state of every linear action tends to its average. *)
Theorem corollary_5_1_limit (V : lmodType R) (a : gT -> V -> V) : linear_action G a -> symmetrizes G a s.
Proof.
move=> action N x norm; have [T [d [T0 bound c01]]] := contracts.
apply: (geometric_vanishes c01 T0) => t; rewrite ger0_norm ?(seminorm_ge0 norm) //.
exact: (corollary_5_1 cv bound t action norm (seminorm_term norm (fun g => a g x - average G a x))).
Qed.
End Limits.

Lemma coordinate_seminorm (R : realFieldType) n i : seminorm (fun x : 'rV[R]_n => `|x 0 i|).
Proof. by split=> [x y|c x]; rewrite mxE ?ler_norm_add ?normrM. Qed.

Lemma symmetrizes_consensus (R : realFieldType) n (G : {set 'S_n}) s :
  symmetrizes G (@permute R n) s -> consensus G s.
Proof.
move=> sym x i eps /(sym _ x (coordinate_seminorm R i))[t0 near].
by exists t0 => t /near; rewrite normr_id 2!mxE.
Qed.

Lemma assumption_works (R : archiFieldType) n (G : {group 'S_n}) (s : nat -> {ffun 'S_n -> R}) :
  (forall t, convex G (s t)) -> assumption G s -> works G s.
Proof.
move=> cv holds; have sym := corollary_5_1_limit cv holds.
by split=> //; apply/symmetrizes_consensus/sym/permute_action.
Qed.
