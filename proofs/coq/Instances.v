(* Each theorem applied to an example over the rationals, so that none holds for lack of cases. *)
From Exactsym Require Export Mixing CheckWindow CheckGossip CheckClasses CheckMatrices.
From mathcomp Require Import rat.

Notation S3 := [set: 'S_3]%G.
Notation Q := [archiFieldType of rat].
Definition on3 prefix period : nat -> {ffun 'S_3 -> Q} := schedule prefix period.
Definition pair_up i j : factor := [:: ([::], 1 # 2); ([:: [:: i; j]], 1 # 2)].

(* Conventions. A 3-cycle shows the order of products, which swaps hide. *)
Example cycle_maps_forward : element [:: [:: 0; 1; 2]]%num (node 0) = node 1 :> 'I_3.
Proof. by apply: (can_inj (@nameK 2)); rewrite -moveE -!clampE. Qed.

Example node_takes_from_its_image :
  has_matrix (on3 [::] [:: [:: [:: ([:: [:: 0; 1; 2]]%num, 1 # 1)]]] 0)
    [:: [:: (1%num, 1 # 1)]; [:: (2%num, 1 # 1)]; [:: (0%num, 1 # 1)]].
Proof. by refine (@matrices_sound Q 2 _ _ [:: (0%N, _)] _ _ _ (mem_head _ _)); vm_compute. Qed.

(* First the 3-cycle, then the swap of nodes 0 and 1: node 0 ends with node 2's value. *)
Example later_factors_act_last :
  has_matrix (on3 [::] [:: [:: [:: ([:: [:: 0; 1; 2]]%num, 1 # 1)]; [:: ([:: [:: 0; 1]]%num, 1 # 1)]]] 0)
    [:: [:: (2%num, 1 # 1)]; [:: (1%num, 1 # 1)]; [:: (0%num, 1 # 1)]].
Proof. by refine (@matrices_sound Q 2 _ _ [:: (0%N, _)] _ _ _ (mem_head _ _)); vm_compute. Qed.

(* The three vehicles of section 6.1. *)
Definition drive : factor := [:: ([::], 1 # 10); ([:: [:: 0; 1]]%num, 9 # 20); ([:: [:: 0; 2]]%num, 9 # 20)].
Definition vehicles := on3 [::] [:: [:: drive]].
Notation delta := (value (243 # 4000) : Q).
Notation star := [:: (0, 1); (0, 2)]%num.

Fact vehicles_checked : check_window 2 [::] [:: [:: drive]] Symmetric 3 (243 # 4000).
Proof. by vm_compute. Qed.
Fact vehicles_valid : valid 2 [::] [:: [:: drive]] Symmetric. Proof. by vm_compute. Qed.
Fact vehicles_convex t : convex S3 (vehicles t). Proof. exact: (valid_sound Q vehicles_valid). Qed.
Fact vehicles_bound : window_bound S3 vehicles 3 delta.
Proof. exact: (window_sound Q vehicles_checked).2.1. Qed.
Fact vehicles_assumption : assumption S3 vehicles.
Proof. by have [[]] := window_sound Q vehicles_checked. Qed.
Definition moves := permute_action Q S3.

Example vehicles_shortest : no_shorter_window S3 vehicles 3.
Proof. by apply: (@shortest_sound Q 2 _ _ Symmetric 3); vm_compute. Qed.

Example vehicles_lift x t : state permute vehicles x t = mix permute (window vehicles 0 t) x.
Proof. exact: ((lemma_3_1 moves vehicles_convex).2 t).2. Qed.

Example mean_twice (x : 'rV[Q]_3) : average S3 permute (average S3 permute x) = average S3 permute x.
Proof. by have [_ lands stays] := average_projects moves; apply/stays/lands. Qed.

Example vehicles_keep_average x t : average S3 permute (state permute vehicles x t) = average S3 permute x.
Proof.
have [lin _ _] := average_projects moves.
by apply: invariant_conserved lin _ vehicles_convex => g gG y; apply: (average_act moves).
Qed.

Example vehicles_keep_product (z x : 'rV[Q]_3) t :
  fixed S3 permute z -> state permute vehicles x t *m z^T = x *m z^T.
Proof.
apply: (@lemma_3_3 _ _ _ _ _ _ (fun y x => x *m y^T)) vehicles_convex => [y c u v|g _].
  by rewrite mulmxDl scalemxAl.
exists g^-1%g; rewrite ?inE // => y u; apply/matrixP => i j; rewrite !ord1 !mxE.
by rewrite [RHS](reindex_inj (@perm_inj _ g)); apply: eq_bigr => k _; rewrite !mxE permK.
Qed.

Example vehicles_keep_sum (x : 'cV[Q]_3) t (ones := const_mx 1 : 'cV_3) :
  ones^T *m state (fun g y => perm_mx g *m y) vehicles x t = ones^T *m x.
Proof.
apply: (lemma_3_3_matrices _ _ _ vehicles_convex) => g _; first by exists g^-1%g; rewrite ?inE ?tr_perm_mx.
by rewrite -row_permE row_perm_const.
Qed.

Example permutation_matrices : linear_action S3 (fun g (y : 'cV[Q]_3) => perm_mx g *m y).
Proof. by apply: matrix_action => [|h g _ _]; rewrite ?perm_mx1 ?perm_mxM. Qed.

Example vehicles_envelopes t g (gap := (1 - #|S3|%:R * delta) ^+ (t %/ 3)) :
  (1 - gap) / #|S3|%:R <= window vehicles 0 t g <= (1 - gap) / #|S3|%:R + gap.
Proof.
by have := theorem_5_1 vehicles_convex vehicles_bound t (convex_dirac S3) (in_setT g); rewrite convp1.
Qed.

Example vehicles_descend t :
  \sum_(g in S3) (window vehicles 0 t.+1 g - #|S3|%:R^-1) ^+ 2 <=
  \sum_(g in S3) (window vehicles 0 t g - #|S3|%:R^-1) ^+ 2.
Proof. by rewrite windowS; apply/theorem_5_1_lyapunov/vehicles_convex. Qed.

Example vehicles_mix g : vanishes (fun t => conv (window vehicles 0 t) (dirac 1%g) g - #|S3|%:R^-1).
Proof. exact: (theorem_5_1_limit vehicles_convex vehicles_assumption (convex_dirac S3) (in_setT g)). Qed.

Example vehicles_error x i t (error := fun y : 'rV[Q]_3 => `|(y - average S3 permute x) 0 i|) :
  error (state permute vehicles x t) <=
    (1 - #|S3|%:R * delta) ^+ (t %/ 3) * \sum_(g in S3) error (permute g x).
Proof.
have norm := coordinate_seminorm Q i.
exact: (corollary_5_1 vehicles_convex vehicles_bound t moves norm
  (seminorm_term norm (fun g => permute g x - _))).
Qed.

Example vehicles_symmetrize : symmetrizes S3 permute vehicles.
Proof. exact: (corollary_5_1_limit vehicles_convex vehicles_assumption moves). Qed.

(* The floor is needed: an idle step and then a full average has T = 2, delta = 1/2, and waits at t = 1. *)
Example floor_needed (s : nat -> {ffun 'S_2 -> Q} := schedule [::] [:: [::]; [:: pair_up 0 1]]) :
  window_bound setT s 2 (value (1 # 2)) /\ window s 0 1 = dirac 1%g.
Proof.
split; last exact: convp1.
by apply: (proj1 (proj2 (@window_sound Q 1 _ _ Symmetric 2 _ _))); vm_compute.
Qed.

(* The vehicles gossip along a star. *)
Notation one_step := (weights_of drive : {ffun 'S_3 -> Q}).

Fact drive_valid : valid_factor 2 (belongs 2 Symmetric) drive. Proof. by vm_compute. Qed.
Fact drive_holds : 1%g \in supp one_step.
Proof. by have := listed_supp Q drive_valid (mem_head _ _); rewrite /element big_nil. Qed.
Fact drive_links : links_all (supp one_step).
Proof.
apply: (@spans_sound 2 _ (unzip1 drive) star); last by vm_compute.
by move=> _ /mapP[w mem ->]; apply: listed_supp drive_valid mem.
Qed.

Example three_swaps_suffice : (supp one_step ^+ 3)%g = setT.
Proof. exact: swaps_sort drive_holds drive_links. Qed.

Example star_bound : window_bound S3 (fun=> one_step) 3 (least one_step ^+ 3).
Proof.
have cv := valid_convex Q drive_valid.
apply: (@gossip_bound _ 2 _ _ 0 1 _ (fun=> cv) drive_links (ltW (least_gt0 cv))) => t _.
by rewrite /window /= conv1p (setUidPr _) ?sub1set ?drive_holds //; apply: at_least_least.
Qed.

Example star_mixes : assumption S3 vehicles.
Proof.
apply: (proj1 (connected_gossip (valid_factors vehicles_valid) _ _)).
  by move=> f; rewrite inE => /eqP->; apply: drive_holds.
by rewrite big_seq1; apply: drive_links.
Qed.

Example path_bound :
  window_bound S3 (on3 [::] [:: [:: pair_up 0 1]; [:: pair_up 1 2]]) 6 (value (1 # 2) ^+ 6).
Proof. by apply: (proj2 (@bound_sound Q 2 _ _ [:: (0, 1); (1, 2)]%num 6 _ 6 2 _)); vm_compute. Qed.

Example vehicles_agree : consensus S3 vehicles.
Proof. by case: (@gossip_sound Q 2 [::] [:: [:: drive]] star) => //; vm_compute. Qed.

(* A split network: node 2 has no link. *)
Definition apart := on3 [::] [:: [:: pair_up 0 1]].
Notation last_swap := [:: [:: 0; 2]]%num.
Fact apart_valid : valid 2 [::] [:: [:: pair_up 0 1]] Symmetric. Proof. by vm_compute. Qed.

Example apart_violates : ~ assumption S3 apart.
Proof. by refine (@violated_sound Q 2 _ _ Symmetric [:: 2%num] 1 last_swap 2%num _); vm_compute. Qed.

Example apart_disagrees : ~ consensus S3 apart.
Proof. by refine (@split_sound Q 2 _ _ Symmetric [:: 2%num] 1 last_swap 2%num _); vm_compute. Qed.

Example apart_keeps_a_set : ~ consensus S3 (fun=> window apart 0 1).
Proof.
apply: (@kept_set_refutes _ _ _ _ (nodes [:: 2%num]) _ (tperm (node 2) (node 0)) (node 2)); rewrite ?inE //.
- by move=> _; apply/convex_window/(valid_sound Q apart_valid).
- by move=> _; apply: (@classes_sound Q 2 [::] [:: [:: pair_up 0 1]] [:: [:: 2%num]] 1 _ _ 1); vm_compute.
- by rewrite tpermL -(can_eq (@nameK 2)) -!clampE.
Qed.

(* The mixing subgroup is the whole group for the vehicles, and is not for the split network. *)
Definition mixing (f : factor) := mixing_subgroup [:: weights_of f : {ffun 'S_3 -> Q}] (fun=> 1%g).

Fact pick_e w f : valid 2 [::] [:: [:: ([::], w) :: f]] Symmetric ->
  forall j, (j < 1)%N -> 1%g \in supp (nth 0 [:: weights_of (([::], w) :: f) : {ffun 'S_3 -> Q}] j).
Proof. by case/and3P=> _ /(listed_supp Q)/(_ (mem_head _ _)) + _ [] //; rewrite /element big_nil. Qed.

Example vehicles_mixing : mixing drive = S3.
Proof.
exact/(mixing_theorem _ (valid_factors vehicles_valid) (pick_e vehicles_valid))/vehicles_assumption.
Qed.

Example apart_mixing : mixing (pair_up 0 1) <> S3.
Proof.
by move/(mixing_theorem _ (valid_factors apart_valid) (pick_e apart_valid)) => /(_ isT)/apart_violates.
Qed.

Example apart_stays k : supp (window apart 0 (k * 1)) \subset mixing (pair_up 0 1).
Proof.
by have := (mixing_support (valid_factors apart_valid) (pick_e apart_valid)).1 k;
  rewrite /= mulg1 expg1n lcoset1.
Qed.

Example vehicles_settle N (x : 'rV[Q]_3) :
  seminorm N -> N (average (mixing drive) permute x - average S3 permute x) = 0.
Proof.
exact: (symmetrization_theorem _ (valid_factors vehicles_valid) (pick_e vehicles_valid) moves).1
  vehicles_symmetrize N x.
Qed.

Example apart_settles_elsewhere :
  ~ forall x : 'rV[Q]_3, average (mixing (pair_up 0 1)) permute x = average S3 permute x.
Proof.
by move=> same; apply/apart_disagrees/(consensus_theorem _ (valid_factors apart_valid) (pick_e apart_valid)).
Qed.
