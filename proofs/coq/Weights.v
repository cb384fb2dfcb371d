(* Convolution, supports, and lower bounds on weights. *)
From Exactsym Require Export Definitions.

Section Weights.
Context {R : realFieldType} {gT : finGroupType}.
Notation weights := {ffun gT -> R}.
Implicit Types (G : {group gT}) (A B : {set gT}) (p q : weights) (s : nat -> weights).

Lemma sum_dirac (V : lmodType R) h (f : gT -> V) : \sum_g dirac h g *: f g = f h.
Proof.
rewrite (bigD1 h) //= ffunE eqxx scale1r big1 ?addr0 // => g /negPf ne.
by rewrite ffunE ne scale0r.
Qed.

Lemma sum_conv (V : lmodType R) q p (f : gT -> V) :
  \sum_g conv q p g *: f g = \sum_h q h *: \sum_k p k *: f (h * k)%g.
Proof.
under eq_bigr do rewrite ffunE scaler_suml.
rewrite exchange_big; apply: eq_bigr => h _; rewrite scaler_sumr (reindex_inj (mulgI h)).
by apply: eq_bigr => k _; rewrite mulKg scalerA.
Qed.

Lemma convE q p g : conv q p g = \sum_k p k * q (g * k^-1)%g.
Proof.
rewrite ffunE (reindex_inj (inj_comp (mulgI g) invg_inj)); apply: eq_bigr => k _ /=.
by rewrite invMg invgK mulgKV mulrC.
Qed.

Lemma conv1p p : conv (dirac 1%g) p = p.
Proof. by apply/ffunP => g; rewrite ffunE (@sum_dirac [lmodType R of R^o]) invg1 mul1g. Qed.

Lemma convp1 p : conv p (dirac 1%g) = p.
Proof. by apply/ffunP => g; rewrite convE (@sum_dirac [lmodType R of R^o]) invg1 mulg1. Qed.

Lemma convA q p (o : weights) : conv (conv q p) o = conv q (conv p o).
Proof.
apply/ffunP => g; rewrite [LHS]ffunE (@sum_conv [lmodType R of R^o]) ffunE.
apply: eq_bigr => h _; rewrite ffunE; congr (_ * _).
by apply: eq_bigr => k _; rewrite invMg mulgA.
Qed.

Lemma product_cat (ps qs : seq weights) : product (ps ++ qs) = conv (product qs) (product ps).
Proof. by elim: ps => [|p ps /= ->]; rewrite ?convp1 ?convA. Qed.

Lemma product_flatten (pss : seq (seq weights)) : product (flatten pss) = product (map product pss).
Proof. by elim: pss => //= ps pss <-; rewrite product_cat. Qed.

Lemma windowD s t T U : window s t (T + U) = conv (window s (t + T) U) (window s t T).
Proof. by rewrite /window iotaD map_cat product_cat. Qed.

Lemma windowS s t T : window s t T.+1 = conv (s (t + T)%N) (window s t T).
Proof. by rewrite -addn1 windowD {1}/window /= conv1p. Qed.

Lemma supp_dirac h : supp (dirac h : weights) = [set h].
Proof. by apply/setP => g; rewrite !inE ffunE pnatr_eq0; case: (g == h). Qed.

Lemma off_supp A p g : supp p \subset A -> g \notin A -> p g = 0.
Proof. by move=> /subsetP/(_ g); rewrite inE => sub /(contraNeq sub). Qed.

Lemma convex_ge0 A p : convex A p -> forall g, 0 <= p g.
Proof. by case. Qed.

Lemma convex_sum A p : convex A p -> \sum_(g in A) p g = 1.
Proof. by case=> _ <- sub; apply: big_rmcond => g; apply: off_supp. Qed.

Lemma sum_on (V : lmodType R) A p (f : gT -> V) :
  convex A p -> \sum_g p g *: f g = \sum_(g in A) p g *: f g.
Proof. by case=> _ _ sub; apply/esym/big_rmcond => g /(off_supp sub) ->; rewrite scale0r. Qed.

Lemma convex_on A B p : convex A p -> supp p \subset B -> convex B p.
Proof. by case. Qed.

Lemma conv_term A B q p h k : convex A q -> convex B p -> q h * p k <= conv q p (h * k)%g.
Proof.
move=> [q0 _ _] [p0 _ _]; rewrite ffunE (bigD1 h) //= mulKg ler_addl.
by apply: sumr_ge0 => g _; apply: mulr_ge0.
Qed.

Lemma supp_conv A B q p : convex A q -> convex B p -> supp (conv q p) = (supp q * supp p)%g.
Proof.
move=> cq cp; apply/setP => g; apply/idP/idP => [|/mulsgP[h k]].
  rewrite inE; apply: contraNT => out; rewrite ffunE big1 // => h _.
  apply: contraNeq out; rewrite mulf_eq0 => /norP[qh pk].
  by rewrite -(mulKVg h g) mem_mulg ?inE.
rewrite !inE => qh pk ->; apply/lt0r_neq0/(lt_le_trans _ (conv_term h k cq cp)).
by rewrite mulr_gt0 // lt0r ?qh ?pk ?(convex_ge0 cq) ?(convex_ge0 cp).
Qed.

Lemma convex_dirac G : convex G (dirac 1%g : weights).
Proof.
split=> [g||]; rewrite ?supp_dirac ?sub1G ?ffunE ?ler0n //.
by rewrite -[RHS](@sum_dirac [lmodType R of R^o] 1%g (fun=> 1)); apply: eq_bigr => g _; rewrite [RHS]mulr1.
Qed.

Lemma convex_conv G q p : convex G q -> convex G p -> convex G (conv q p).
Proof.
move=> cq cp; have [[q0 q1 qG] [p0 p1 pG]] := (cq, cp); split=> [g||].
- by rewrite ffunE; apply: sumr_ge0 => h _; apply: mulr_ge0.
- under eq_bigr do rewrite ffunE.
  rewrite exchange_big -[RHS]q1; apply: eq_bigr => h _.
  by rewrite -mulr_sumr -[RHS]mulr1 -[in RHS]p1 [in RHS](reindex_inj (mulgI h^-1%g)).
- by rewrite (supp_conv cq cp) mul_subG.
Qed.

Lemma convex_product G (ps : seq weights) : {in ps, forall p, convex G p} -> convex G (product ps).
Proof.
elim: ps => [|p ps IH] cv /=; first exact: convex_dirac.
by apply/convex_conv/cv/mem_head; apply: IH => q qs; apply/cv/mem_behead.
Qed.

Lemma convex_window G s t T : (forall t, convex G (s t)) -> convex G (window s t T).
Proof. by move=> cv; apply: convex_product => _ /mapP[i _ ->]. Qed.

Definition at_least m A p := {in A, forall g, m <= p g}.

Lemma at_least_conv G m m' A B q p : convex G q -> convex G p -> 0 <= m -> 0 <= m' ->
  at_least m A q -> at_least m' B p -> at_least (m * m') (A * B)%g (conv q p).
Proof.
move=> cq cp m0 m0' lq lp _ /mulsgP[h k /lq hA /lp kB ->].
exact/(le_trans _ (conv_term h k cq cp))/ler_pmul.
Qed.

Lemma mean_ge A p m (f : gT -> R) : convex A p -> {in A, forall g, m <= f g} -> m <= \sum_g p g * f g.
Proof.
move=> cp lf; rewrite (@sum_on [lmodType R of R^o] _ _ _ cp) -[m]mul1r -(convex_sum cp) mulr_suml.
by apply: ler_sum => g /lf; apply/ler_wpmul2l/(convex_ge0 cp).
Qed.

Lemma at_least_later G m q p : convex G q -> at_least m G p -> at_least m G (conv q p).
Proof.
by move=> cq lp g gG; rewrite ffunE; apply: mean_ge cq _ => h hG; rewrite lp ?groupM ?groupV.
Qed.

Lemma at_least_earlier G m q p : convex G p -> at_least m G q -> at_least m G (conv q p).
Proof.
by move=> cp lq g gG; rewrite convE; apply: mean_ge cp _ => h hG; rewrite lq ?groupM ?groupV.
Qed.

(* Further steps, earlier or later, never lower the least weight. *)
Lemma at_least_widen G m s t T u U : (forall t, convex G (s t)) -> (u <= t)%N -> (t + T <= u + U)%N ->
  at_least m G (window s t T) -> at_least m G (window s u U).
Proof.
move=> cv /subnKC <-; rewrite -addnA leq_add2l => /subnKC <- low; rewrite 2!windowD.
by apply/at_least_later/at_least_earlier => //; apply: convex_window.
Qed.

(* The least weight that is not 0. *)
Definition least p := \big[Num.min/1]_(g in supp p) p g.

Lemma least_gt0 A p : convex A p -> 0 < least p.
Proof.
move=> [p0 _ _]; apply: (big_ind (fun x => 0 < x)) => // [x y|g]; first by rewrite lt_minr => ->.
by rewrite inE lt0r p0 => ->.
Qed.

Lemma at_least_least p : at_least (least p) (supp p) p.
Proof.
move=> g gp; rewrite /least; elim: (index_enum _) (mem_index_enum g) => // h hs IH.
rewrite big_cons inE => /predU1P[<-|/IH]; first by rewrite gp le_minl lexx.
by case: ifP => // _; rewrite le_minl orbC => ->.
Qed.

Lemma at_least_supp m A p : 0 < m -> at_least m A p -> A \subset supp p.
Proof. by move=> m0 lp; apply/subsetP => g /lp le; rewrite inE lt0r_neq0 ?(lt_le_trans m0). Qed.

(* The paper's strict inequality holds for half of any bound. *)
Lemma assumptionP G s : (forall t, convex G (s t)) ->
  assumption G s <-> exists T, exists2 delta, 0 < delta & window_bound G s T delta.
Proof.
move=> cv; split=> [[T [d [_ d0 low]]]|[T [d d0 low]]].
  by exists T, d => // t g /(low t)/ltW.
have [lo hi] := midf_lt d0; exists T.+1, ((0 + d) / 2%:R); split=> // t g gG.
by apply/(lt_le_trans hi)/(at_least_widen cv _ _ (low t)); rewrite ?leq_add2l.
Qed.
End Weights.

Section Periodic.
Variables (A : eqType) (prefix period : seq (seq A)).
Notation L := (size prefix).
Notation P := (size period).
Notation at_ := (factors_at prefix period).

Lemma factors_at_mem t : {subset at_ t <= flatten (prefix ++ period)}.
Proof.
have mem (ss : seq (seq A)) i f : f \in nth [::] ss i -> f \in flatten ss.
  by case: (ltnP i (size ss)) => [/(mem_nth [::]) ? ?|/(nth_default _) -> //]; apply/flattenP;
    exists (nth [::] ss i).
by move=> f; rewrite flatten_cat mem_cat /factors_at; case: ifP => _ /mem ->; rewrite ?orbT.
Qed.

Lemma factors_at_late i : at_ (L + i) = nth [::] period (i %% P).
Proof. by rewrite /factors_at ltnNge leq_addr addKn. Qed.

Lemma steps_shift k i T : map at_ (iota (L + (k * P + i)) T) = map at_ (iota (L + i) T).
Proof. by elim: T i => //= T IH i; rewrite -!addnS IH !factors_at_late modnMDl. Qed.

Lemma steps_prefix : map at_ (iota 0 L) = prefix.
Proof.
by rewrite -[RHS](mkseq_nth [::]); apply/eq_in_map => i; rewrite mem_iota /factors_at => /= ->.
Qed.

Lemma steps_period : map at_ (iota L P) = period.
Proof.
rewrite -[RHS](mkseq_nth [::]) -[X in iota X]addn0 iotaDl -map_comp.
by apply/eq_in_map => i; rewrite mem_iota /= factors_at_late => /modn_small ->.
Qed.

(* One period from any later start holds the same steps. *)
Lemma steps_rotate i : perm_eq (map at_ (iota (L + i) P)) period.
Proof.
elim: i => [|i]; first by rewrite addn0 steps_period.
apply: perm_trans; rewrite -(perm_cons (at_ (L + i))) addnS -[X in perm_eq X]/(map at_ (iota _ P.+1)).
by rewrite -addn1 iotaD map_cat /= -addnA !factors_at_late modnDr perm_catC.
Qed.
End Periodic.

Section PeriodicWeights.
Context {R : realFieldType} {gT : finGroupType}.
Variables (G : {group gT}) (prefix period : seq (seq {ffun gT -> R})).
Notation s := (periodic prefix period).
Notation L := (size prefix).
Notation P := (size period).

Lemma convex_periodic : {in flatten (prefix ++ period), forall f, convex G f} -> forall t, convex G (s t).
Proof. by move=> cv t; apply: convex_product => f /factors_at_mem/cv. Qed.

Lemma window_periodic t T : window s t T = product (flatten (map (factors_at prefix period) (iota t T))).
Proof. by rewrite product_flatten -map_comp. Qed.

Lemma window_shift k T : window s (L + k * P) T = window s L T.
Proof. by rewrite !window_periodic -[(k * P)%N]addn0 steps_shift addn0. Qed.

(* Only finitely many starts differ. *)
Lemma window_starts t T : (0 < P)%N -> exists2 u, (u < L + P)%N & window s t T = window s u T.
Proof.
move=> P0; case: (ltnP t L) => [early|/subnKC <-]; first by exists t; rewrite ?ltn_addr.
exists (L + (t - L) %% P)%N; first by rewrite ltn_add2l ltn_mod.
by rewrite !window_periodic {1}(divn_eq (t - L) P) steps_shift.
Qed.
End PeriodicWeights.
