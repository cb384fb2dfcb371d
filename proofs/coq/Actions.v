(* Section 3 of the paper: the lift, the average, and conserved quantities. *)
From Exactsym Require Export Weights.

Section Actions.
Context {R : realFieldType} {gT : finGroupType} {V : lmodType R}.
Variables (G : {group gT}) (a : gT -> V -> V).
Hypothesis action : linear_action G a.
Implicit Types (p q : {ffun gT -> R}) (s : nat -> {ffun gT -> R}).

Lemma act_linear g : g \in G -> linear (a g).
Proof. by case: action => lin _ _; apply: lin. Qed.

Lemma actM h g x : h \in G -> g \in G -> a (h * g)%g x = a h (a g x).
Proof. by case: action => _ _ mul hG gG; apply: mul. Qed.

Lemma linear_mix (W : lmodType R) (f : V -> W) p x : linear f -> f (mix a p x) = \sum_g p g *: f (a g x).
Proof.
move=> lin; rewrite -[f]/(Linear lin : V -> W) linear_sum.
by apply: eq_bigr => g _; rewrite linearZZ.
Qed.

Lemma mix_conv q p x : convex G q -> convex G p -> mix a (conv q p) x = mix a q (mix a p x).
Proof.
move=> cq cp; rewrite {1 2}/mix sum_conv !(sum_on _ cq); apply: eq_bigr => h hG.
rewrite (linear_mix _ _ (act_linear hG)) !(sum_on _ cp); congr (_ *: _).
by apply: eq_bigr => k kG; rewrite actM.
Qed.

Lemma mix_const (W : lmodType R) p (f : gT -> W) y :
  convex G p -> {in G, forall g, f g = y} -> \sum_g p g *: f g = y.
Proof.
move=> cp fy; rewrite (sum_on _ cp) -[y]scale1r -(convex_sum cp) scaler_suml.
by apply: eq_bigr => g /fy ->.
Qed.

Lemma stateD s x t T : (forall t, convex G (s t)) ->
  state a s x (t + T) = mix a (window s t T) (state a s x t).
Proof.
move=> cv; elim: T => [|T IH]; first by rewrite addn0 /mix sum_dirac; case: action.
by rewrite addnS windowS mix_conv /= ?IH //; apply: convex_window.
Qed.

(* Lemma 3.1: the state is a convex combination of the images of the first one. *)
Theorem lemma_3_1 s : (forall t, convex G (s t)) ->
  window s 0 0 = dirac 1%g /\
  forall t, convex G (window s 0 t) /\ forall x, state a s x t = mix a (window s 0 t) x.
Proof. by move=> cv; split=> // t; split=> [|x]; [apply: convex_window | apply: (stateD x 0)]. Qed.

Lemma order_neq0 : #|G|%:R != 0 :> R.
Proof. by rewrite pnatr_eq0 -lt0n. Qed.

Lemma average_act g x : g \in G -> average G a (a g x) = average G a x.
Proof.
move=> gG; congr (_ *: _); rewrite [RHS](reindex_inj (mulIg g)).
by apply: eq_big => [h|h hG] /=; rewrite ?groupMr ?actM.
Qed.

(* The average is linear, lands in the fixed space, and leaves exactly that space alone. *)
Theorem average_projects :
  [/\ linear (average G a), forall x, fixed G a (average G a x)
    & forall x, average G a x = x <-> fixed G a x].
Proof.
have lands x : fixed G a (average G a x).
  move=> g gG; rewrite -[a g]/(Linear (act_linear gG) : V -> V) linearZZ linear_sum.
  congr (_ *: _); rewrite [RHS](reindex_inj (mulgI g)).
  by apply: eq_big => [h|h hG] /=; rewrite ?groupMl ?actM.
split=> // [c x y|x].
  rewrite /average scalerA mulrC -scalerA -scalerDr; congr (_ *: _).
  by rewrite scaler_sumr -big_split; apply: eq_bigr => g /act_linear ->.
split=> [<- //|fx].
by rewrite /average (eq_bigr _ fx) sumr_const -scaler_nat scalerA mulVf ?scale1r ?order_neq0.
Qed.

(* A linear quantity that the group keeps is kept by every schedule. *)
Theorem invariant_conserved (W : lmodType R) (f : V -> W) s x t :
  linear f -> {in G, forall g y, f (a g y) = f y} -> (forall t, convex G (s t)) ->
  f (state a s x t) = f x.
Proof.
move=> lin inv cv; elim: t => //= t <-.
by rewrite linear_mix //; apply: mix_const => // g /inv.
Qed.

(* Lemma 3.3, for any product that is linear on the right. W may be the complex numbers. *)
Theorem lemma_3_3 (W : lmodType R) (dot : V -> V -> W) s z x t :
  (forall y, linear (dot y)) ->
  {in G, forall g, exists2 h, h \in G & forall y x, dot y (a g x) = dot (a h y) x} ->
  (forall t, convex G (s t)) -> fixed G a z -> dot z (state a s x t) = dot z x.
Proof.
move=> lin adjoint cv fz; apply: invariant_conserved => // g /adjoint[h hG adj] y.
by rewrite adj fz.
Qed.
End Actions.

Section Matrices.
Context {R : realFieldType} {gT : finGroupType} {n : nat}.
Variables (G : {group gT}) (rho : gT -> 'M[R]_n).
Hypotheses (rho1 : rho 1%g = 1%:M) (rhoM : {in G &, forall h g, rho (h * g)%g = rho h *m rho g}).
Let a g (x : 'cV[R]_n) := rho g *m x.

Lemma matrix_action : linear_action G a.
Proof.
split=> [g _|x|h g hG gG x]; rewrite /a ?rho1 ?mul1mx ?rhoM ?mulmxA //.
exact: linearP.
Qed.

(* Lemma 3.3, for any matrix representation that holds its transposes. *)
Theorem lemma_3_3_matrices s z x t :
  {in G, forall g, exists2 h, h \in G & (rho g)^T = rho h} ->
  (forall t, convex G (s t)) -> fixed G a z -> z^T *m state a s x t = z^T *m x.
Proof.
move=> adjoint; apply: (@lemma_3_3 _ _ _ _ a _ (fun y x => y^T *m x)) => [y|g /adjoint[h hG tr]].
  exact: linearP.
by exists h => // y x'; rewrite /a -tr trmx_mul trmxK mulmxA.
Qed.
End Matrices.

Lemma permute_action (R : realFieldType) n (G : {set 'S_n}) : linear_action G (@permute R n).
Proof. by split=> [g _ c x y|x|h g _ _ x]; apply/rowP => i; rewrite !mxE ?perm1 ?permM. Qed.
