(** Each term equals its normal form. So terms with one value are equal. *)

From Xorunify Require Export WrittenBags WrittenProducts.
Local Open Scope Z_scope.

Section Completeness.
  Context {T : theory}.

  (** ** Powers, in either theory *)

  Lemma powers_reversible : has_powers = true -> Reversible exp root.
  Proof.
    intros [E|G]%orb_true_iff; [|now apply exponents_reversible].
    assert (By : forall l r x y z,
               In (l, r) powers -> subst (for_xyz x y z) l ≈ subst (for_xyz x y z) r).
    { intros. apply by_axiom. unfold axioms. rewrite E, !in_app_iff. auto. }
    split; [exact _ | exact _ | intros..].
    - exact (By _ _ x y z (or_introl eq_refl)).
    - exact (By _ _ x y y (or_intror (or_introl eq_refl))).
    - exact (By _ _ x y y (or_intror (or_intror (or_introl eq_refl)))).
  Qed.

  Lemma written_factors b l : written (of_factors b l) = acting raised written (written b) l.
  Proof. now destruct l. Qed.

  Lemma written_raise v k n :
    has_powers = true -> normal v -> normal k -> n = 1 \/ n = -1 ->
    written (raise v k n) ≈ raised (written k) n (written v).
  Proof.
    intros R%powers_reversible V K Sign. destruct (is_fixed (base v)) eqn:Fixed.
    - rewrite raise_fixed, (fixed_neutral v) by easy. apply andb_true_iff in Fixed as [G _].
      symmetry. destruct Sign as [-> | ->]; [|etransitivity; [now apply root_recip|]];
        now apply exp_neutral.
    - apply taken_apart in V as (_ & _ & _ & _ & V). unfold raise, movable.
      rewrite Fixed, Z.mul_1_l, written_factors, (all_added R), <- written_factors, V.
      apply (all_signed R); [now apply spread_proper | | easy]. intros s. unfold spread.
      destruct (diffie_hellman T) eqn:G; [now apply raised_members | easy].
  Qed.

  Lemma written_perform o f vs :
    role f = Some o -> takes_arguments o (length vs) = true -> Forall normal vs ->
    written (perform o f vs) ≈ App f (map written vs).
  Proof.
    intros [[P I]|[[G I]|[-> I]]]%role_cases Arity V.
    - destruct I as [[= <- <-]|[[= <- <-]|[]]], V as [|b ? B [|k ? K [|]]]; try easy;
        apply written_raise; auto.
    - destruct I as [[= <- <-]|[[= <- <-]|[[= <- <-]|[]]]], vs as [|u [|v vs]]; try easy;
        unfold perform; rewrite written_multiplied by auto.
      + rewrite (times_all G). symmetry. now apply as_grouped, mult_is_ac.
      + etransitivity; [apply (mult_commutative G) | apply (mult_one G)].
    - assert (In f (ac_symbols T)) by now apply in_or_app; right.
      destruct vs as [|u [|v vs]]; try easy. unfold perform. rewrite written_united by easy.
      symmetry. now apply as_grouped.
  Qed.

  (** ** Rules, and all together *)
  Context {C : Classified}.

  Notation writing ρ := (subst (fun x => written (ρ x))).

  Lemma written_plain ρ p : pattern p = true -> written (plain ρ p) ≈ writing ρ p.
  Proof.
    revert p. apply pattern_induction; simpl; [easy| |].
    - intros p _ <-. apply written_inverse.
    - intros f ps _ _ IH. rewrite map_map. now apply inside_arguments.
  Qed.

  Lemma written_apply f vs : Forall normal vs -> written (apply f vs) ≈ App f (map written vs).
  Proof.
    intros V. unfold apply. destruct (operation_of f _) eqn:P.
    - apply operation_some in P as [Role Arity]. now apply written_perform.
    - destruct (reduct f vs) eqn:R; [|easy].
      destruct (reduct_sound _ _ _ V R) as (ps & r & ρ & I & _ & <- & <-).
      destruct (rule_shape _ _ I) as (_ & _ & _ & L & R' & _).
      change (written (plain ρ r) ≈ written (plain ρ (App f ps))). rewrite !written_plain by easy.
      symmetry. apply by_axiom. unfold axioms. rewrite !in_app_iff. auto.
  Qed.

  Theorem written_eval ρ t : all_normal ρ -> written (eval ρ t) ≈ writing ρ t.
  Proof.
    intros N. induction t as [| | |s t IHs IHt|t IH|f ts IH] using term_induction; try easy; simpl.
    - rewrite written_plus by auto with normal. now rewrite IHs, IHt.
    - now rewrite written_inverse, IH.
    - rewrite written_apply, map_map by auto with normal. now apply inside_arguments.
  Qed.

  Lemma written_normal_form t : written (normal_form t) ≈ t.
  Proof.
    rewrite written_eval by apply normal_unknown. simpl.
    induction t as [| | |s t IHs IHt|t IH|f ts IH] using term_induction; try easy; simpl;
      auto using inside_xor, inside_inv.
    rewrite <- (map_id ts) at 2. now apply inside_arguments.
  Qed.

  Theorem same_normal_form_equal s t : normal_form s = normal_form t -> s ≈ t.
  Proof. intros E. now rewrite <- (written_normal_form s), E, written_normal_form. Qed.
End Completeness.
