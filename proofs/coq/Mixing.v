(* The mixing subgroup decides a periodic schedule. This is not in the paper. *)
From Exactsym Require Export Convergence.

Section Mixing.
Context {R : realFieldType} {gT : finGroupType}.
Variables (G : {group gT}) (prefix period : seq (seq {ffun gT -> R})) (r : nat -> gT).
Notation fs := (flatten period).
Hypothesis nonempty : (0 < size period)%N.
Hypothesis factors_convex : {in flatten (prefix ++ period), forall f, convex G f}.
Hypothesis picks : forall j, (j < size fs)%N -> r j \in supp (nth 0 fs j).
Notation s := (periodic prefix period).
Notation L := (size prefix).
Notation P := (size period).
Notation a := (frame r (size fs)).
Notation H := (mixing_subgroup fs r).
Let cv := convex_periodic factors_convex.
Let factor_convex f : f \in fs -> convex G f.
Proof. by move=> mem; apply: factors_convex; rewrite flatten_cat mem_cat mem orbT. Qed.
Let used j := supp (nth 0 fs j).
Let reached j := supp (product (take j fs)).
Let Q := supp (product fs).
Local Open Scope group_scope.

Canonical mixing_group := [group of H].

(* H is the least subgroup that holds the seeds and that a normalises. *)
Lemma seeds_in : seeds fs r \subset H.
Proof. by apply/bigcapsP => K /andP[]. Qed.

Lemma normalises : a \in 'N(H).
Proof. by apply: (subsetP (norms_bigcap (subxx _))); apply/bigcapP => K /andP[]. Qed.

Lemma mixing_least (K : {group gT}) : seeds fs r \subset K -> a \in 'N(K) -> H \subset K.
Proof. by move=> sub norm; apply: bigcap_inf; rewrite sub. Qed.

Lemma reachedS j : (j < size fs)%N -> reached j.+1 = used j * reached j.
Proof.
move=> lt; rewrite /reached (take_nth 0%R lt) -cats1 product_cat /= conv1p (@supp_conv _ _ G G) //.
  exact/factor_convex/mem_nth.
by apply: convex_product => f /mem_take/factor_convex.
Qed.

(* Products telescope: the first j factors reach frame r j, its products with seeds, and only its coset. *)
Lemma telescope j : (j <= size fs)%N ->
  [/\ frame r j \in reached j, reached j \subset frame r j *: H
    & forall i g, (i < j)%N -> g \in used i -> frame r j * ((frame r i.+1)^-1 * g * frame r i) \in reached j].
Proof.
elim: j => [_|j IH lt]; first by rewrite /reached take0 supp_dirac set11 lcoset1 sub1G.
have [base coset seed] := IH (ltnW lt); rewrite reachedS //; split=> [||i g].
- by rewrite mem_mulg ?picks.
- apply/subsetP => _ /mulsgP[g _ uses /(subsetP coset)/lcosetP[h hH ->] ->].
  rewrite mem_lcoset !mulgA groupM // (subsetP seeds_in) //.
  by apply/bigcupP; exists (Ordinal lt) => //; apply/imsetP; exists g.
- rewrite ltnS leq_eqVlt => /predU1P[-> uses|before uses]; first by rewrite -mulgA mulKVg mem_mulg.
  by rewrite [frame r j.+1]/= -(mulgA (r j)) mem_mulg ?picks ?seed.
Qed.

Lemma one_period : [/\ a \in Q, Q \subset a *: H & {in seeds fs r, forall d, a * d \in Q}].
Proof.
have [] := telescope (leqnn _); rewrite /reached take_size => base coset seed.
by split=> // _ /bigcupP[i _ /imsetP[g uses ->]]; apply: seed.
Qed.

Lemma periods k : supp (window s L (k * P)) = Q ^+ k.
Proof.
elim: k => [|k IH]; first exact: supp_dirac.
rewrite mulSnr windowD (supp_conv (convex_window _ _ cv) (convex_window _ _ cv)) IH expgS.
by rewrite window_shift window_periodic steps_period.
Qed.

Lemma power_in k : a ^+ k \in Q ^+ k.
Proof. by have [aQ _ _] := one_period; elim: k => [|k IH]; rewrite ?set11 // !expgS mem_mulg. Qed.

Lemma within_coset k : Q ^+ k \subset a ^+ k *: H.
Proof.
have [_ coset _] := one_period; elim: k => [|k IH]; first by rewrite lcoset1 sub1G.
rewrite !expgSr; apply: subset_trans (mulgSS IH coset) _.
by rewrite mulgA -(mulgA _ _ [set a]) (norm_rlcoset normalises) -!mulgA mulGid lcosetM.
Qed.

(* As many periods as the order of a hold e and generate H, so their powers fill H. *)
Lemma fills : exists k, Q ^+ k = H /\ a ^+ k = 1.
Proof.
pose E := Q ^+ #[a]; have [aQ _ seed] := one_period.
have E1 : 1 \in E by rewrite -(expg_order a) power_in.
have EH : E \subset H by have := within_coset #[a]; rewrite expg_order lcoset1.
have back : a^-1 \in Q ^+ #[a].-1 by rewrite invg_expg power_in.
have ES : E = Q ^+ #[a].-1 * Q by rewrite -expgSr prednK.
have [k] := gen_expgs E; rewrite (setUidPr _) ?sub1set // -expgM => gen.
exists (#[a] * k)%N; split; last by rewrite expgM expg_order expg1n.
apply/eqP; rewrite -gen eqEsubset gen_subG EH mixing_least //.
  by apply/subsetP => d /seed adQ; rewrite mem_gen // ES -(mulKg a d) mem_mulg.
rewrite inE -genJ gen_subG; apply/subsetP => _ /imsetP[e eE ->].
apply: (subsetP (mul_subG (subset_gen E) (subset_gen E))).
by rewrite {1}ES -mulgA -expgS expgSr conjgE !mem_mulg.
Qed.

(* After k periods the weights lie on the coset a^k H, and for large k they cover it. *)
Theorem mixing_support :
  (forall k, supp (window s L (k * P)) \subset a ^+ k *: H) /\
  exists k0, forall k, (k0 <= k)%N -> supp (window s L (k * P)) = a ^+ k *: H.
Proof.
split=> [k|]; first by rewrite periods within_coset.
have [k0 [full one]] := fills; exists k0 => k /subnK <-.
apply/eqP; rewrite periods eqEsubset within_coset !expgD one mulg1 full /=.
by rewrite mulSg // sub1set power_in.
Qed.

Lemma mixing_sub : H \subset G.
Proof. by have [k [<- _]] := fills; rewrite -periods; case: (convex_window L (k * P) cv). Qed.

(* The mixing subgroup theorem. *)
Theorem mixing_theorem : assumption G s <-> H = G.
Proof.
split=> [/(assumptionP cv)[T [d d0 low]]|HG].
  apply/eqP; rewrite eqEcard mixing_sub -(card_lcoset H (a ^+ T)) subset_leq_card //.
  apply/(subset_trans _ (mixing_support.1 T))/(at_least_supp d0).
  by apply: at_least_widen (low L); rewrite // leq_add2l leq_pmulr.
have [k [full _]] := fills; apply/(assumptionP cv).
exists (L + P + k * P)%N, (least (window s L (k * P))); first exact/least_gt0/convex_window/cv.
move=> t; apply: (@at_least_widen _ _ _ _ _ (L + (t %/ P).+1 * P) (k * P)) => //.
- exact/(leq_trans _ (leq_addl _ _))/ltnW/ltn_ceil.
- by rewrite [(t + _)%N]addnA leq_add2r mulSnr addnCA leq_add2r leq_trunc_div.
- by rewrite window_shift -HG -full -periods; apply: at_least_least.
Qed.
End Mixing.

Section Symmetrization.
Context {R : archiFieldType} {gT : finGroupType} {V : lmodType R}.
Variables (G : {group gT}) (prefix period : seq (seq {ffun gT -> R})) (r : nat -> gT).
Notation fs := (flatten period).
Hypothesis nonempty : (0 < size period)%N.
Hypothesis factors_convex : {in flatten (prefix ++ period), forall f, convex G f}.
Hypothesis picks : forall j, (j < size fs)%N -> r j \in supp (nth 0 fs j).
Variable a : gT -> V -> V.
Hypothesis action : linear_action G a.
Notation s := (periodic prefix period).
Notation L := (size prefix).
Notation P := (size period).
Notation H := (mixing_subgroup fs r).
Notation settled x := (average H a (state a s x L)).
Let cv := convex_periodic factors_convex.

(* At some times, as late as we like, the state is near the average over H of what the prefix left. *)
Lemma approaches N x eps t0 : seminorm N -> 0 < eps ->
  exists2 t, (t0 <= t)%N & N (state a s x t - settled x) < eps.
Proof.
move=> norm eps0; have [_ [k0 full]] := mixing_support factors_convex picks.
pose m := (#[frame r (size fs)]%g * k0.+1)%N; pose q := window s L (m * P).
have qH : supp q = H by rewrite full ?expgM ?expg_order ?expg1n ?lcoset1 // ltnW // leq_pmull.
have cq : convex H q by apply: convex_on (convex_window _ _ cv) _; rewrite qH.
have holds : assumption H (fun=> q).
  apply/(assumptionP (fun=> cq)); exists 1%N, (least q); first exact: least_gt0 cq.
  by move=> t; rewrite /window /= conv1p -qH; apply: at_least_least.
have actionH : linear_action H a.
  have sub := subsetP (mixing_sub factors_convex picks).
  by case: action => lin one mul; split=> [g /sub/lin||h g /sub hG /sub gG]; last exact: mul.
have [k near] := corollary_5_1_limit (fun=> cq) holds actionH (state a s x L) norm eps0.
have same i : state a s x (L + i * m * P) = state a (fun=> q) (state a s x L) i.
  elim: i => [|i /= <-]; first by rewrite addn0.
  by rewrite mulSnr mulnDl addnA (stateD action _ _ _ cv) window_shift.
exists (L + (k + t0) * m * P)%N; last by rewrite same (le_lt_trans (ler_norm _)) ?near ?leq_addr.
by rewrite (leq_trans _ (leq_addl _ _)) // -mulnA (leq_trans (leq_addl k _)) ?leq_pmulr ?muln_gt0 ?order_gt0.
Qed.

Lemma limit_settled N x : seminorm N ->
  vanishes (fun t => N (state a s x t - average G a x)) -> N (settled x - average G a x) = 0.
Proof.
move=> norm tends; apply/eqP; rewrite eq_le (seminorm_ge0 norm) andbT leNgt; apply/negP => pos.
have half : 0 < N (settled x - average G a x) / 2%:R by rewrite divr_gt0 ?ltr0n.
have [t0 near] := tends _ half;
  have [t /near/(le_lt_trans (ler_norm _)) toG toH] := approaches x t0 norm half.
have := ltr_add toH toG; rewrite -splitr -(seminormN norm) opprB => /(le_lt_trans (norm.1 _ _)).
by rewrite addrA subrK ltxx.
Qed.

(* The state symmetrizes exactly when F_H W = F_G, where W is the prefix's map. *)
Theorem symmetrization_theorem :
  symmetrizes G a s <-> forall N x, seminorm N -> N (settled x - average G a x) = 0.
Proof.
split=> [sym N x norm|same N x norm eps eps0]; first exact/limit_settled/sym.
pose f g (gG : g \in G) := Linear (act_linear action gG).
pose N' y := \sum_(g in G) N (a g y); have norm' : seminorm N'.
  split=> [y z|c y]; rewrite /N' -?big_split ?mulr_sumr.
    by apply: ler_sum => g gG; rewrite -[a g]/(f g gG : V -> V) linearD; apply: norm.1.
  by apply: eq_bigr => g gG; rewrite -[a g]/(f g gG : V -> V) linearZZ norm.2.
have [t0 _ near] := approaches x 0 norm' eps0; exists t0 => t /subnKC <-.
rewrite ger0_norm ?(seminorm_ge0 norm) // (stateD action _ _ _ cv); apply: le_lt_trans near.
move: (state a s x t0) (window _ _ _) (convex_window t0 (t - t0) cv) => y w cw.
apply: (@le_trans _ _ (N' (y - average G a x))); last first.
  by rewrite -[X in _ <= X]addr0 -(same N' x norm') (le_trans _ (norm'.1 _ _)) // addrA subrK.
have [_ /(_ x) stays _] := average_projects action.
rewrite -{1}(mix_const cw stays) -sumrB -[N' _]mul1r -(convex_sum cw).
apply: le_trans (seminorm_sum norm (fun g _ => convex_ge0 cw g) (seminorm_term norm (a^~ _))).
under eq_bigr do rewrite -scalerBr.
rewrite (sum_on _ cw) le_eqVlt; apply/predU1l; congr (N _); apply: eq_bigr => g gG.
by rewrite -[a g]/(f g gG : V -> V) [in RHS]linearB.
Qed.
End Symmetrization.

(* The same for nodes that hold values, where a seminorm is not needed. *)
Theorem consensus_theorem (R : archiFieldType) n (G : {group 'S_n}) prefix period r :
  (0 < size period)%N -> {in flatten (prefix ++ period), forall f : {ffun 'S_n -> R}, convex G f} ->
  (forall j, (j < size (flatten period))%N -> r j \in supp (nth 0 (flatten period) j)) ->
  let s := periodic prefix period in
  consensus G s <->
  forall x, average (mixing_subgroup (flatten period) r) permute (state permute s x (size prefix))
          = average G permute x.
Proof.
move=> nonempty cv picks s; have action := permute_action R G; split=> [agree x|same].
  apply/rowP => i; apply/subr0_eq/normr0_eq0.
  rewrite -[RHS](limit_settled nonempty cv picks action (x := x) (coordinate_seminorm R i)).
    by rewrite [in RHS]mxE [X in _ = `|_ + X|]mxE.
  by move=> eps /(agree x i)[t0 near]; exists t0 => t /near; rewrite normr_id [X in
    _ -> `|X| < _]mxE [X in _ -> `|_ + X| < _]mxE.
apply/symmetrizes_consensus/(symmetrization_theorem nonempty cv picks action) => N x norm.
by rewrite same subrr (seminorm0 norm).
Qed.
