(** Values are a model of the axioms: equal terms have one value. *)

From Xorunify Require Export Confluence.

(** The rules are in their class and confluent, and no symbol has two roles.
    The checker tests this. *)
Class Convergent {T : theory} : Prop := {
  convergent_classified :> Classified;
  pairs_join : critical_pairs_join = true;
  roles_apart : theories_apart = true }.

Section Soundness.
  Context {T : theory} {C : Convergent}.

  Lemma apply_role f o vs :
    role f = Some o -> takes_arguments o (length vs) = true -> apply f vs = perform o f vs.
  Proof. unfold apply, operation_of. now intros -> ->. Qed.

  Lemma apply_exp b k : has_powers = true -> apply "exp" [b; k] = raise b k 1.
  Proof. intros. apply (apply_role _ (Raises 1)); auto. apply role_of_power; simpl; auto. Qed.

  Lemma apply_root b k : has_powers = true -> apply "root" [b; k] = raise b k (-1).
  Proof. intros. apply (apply_role _ (Raises (-1))); auto. apply role_of_power; simpl; auto. Qed.

  Section Group.
    Hypothesis G : diffie_hellman T = true.

    Lemma apply_mult u v vs : apply "mult" (u :: v :: vs) = multiplied 1 (u :: v :: vs).
    Proof. apply (apply_role _ (Multiplies 1)); auto. apply role_of_product; simpl; auto. Qed.

    Lemma apply_recip v : apply "recip" [v] = multiplied (-1) [v].
    Proof. apply (apply_role _ (Multiplies (-1))); auto. apply role_of_product; simpl; auto. Qed.

    Lemma apply_one : apply "one" [] = multiplied 1 [].
    Proof. apply (apply_role _ Unit); auto. apply role_of_product; simpl; auto. Qed.
  End Group.

  Lemma normal_neutral : normal neutral_value.
  Proof. split; [apply neutral_irreducible | constructor]. Qed.

  (** An AC symbol adds up the members of some kind of collection. *)
  Lemma apply_ac f : In f (ac_symbols T) -> exists kind, forall u v vs k,
    Forall normal (u :: v :: vs) ->
    count kind (apply f (u :: v :: vs)) k = sum_of (fun w => count kind w k) (u :: v :: vs).
  Proof.
    intros [I|I%(role_of_ac _ roles_apart)]%in_app_iff.
    - destruct (diffie_hellman T) eqn:G; [destruct I as [<-|[]] | easy]. exists None. intros.
      rewrite apply_mult, count_multiplied by easy. lia.
    - exists (Some f). intros. rewrite (apply_role _ _ _ I) by easy. now apply copies_united.
  Qed.

  Hint Extern 1 (normal (apply _ _)) => apply normal_apply : normal.

  Local Ltac each_axiom I := repeat destruct I as [[= <- <-]|I]; try easy; simpl.

  Lemma products_hold l r ρ :
    diffie_hellman T = true -> In (l, r) products -> all_normal ρ -> eval ρ l = eval ρ r.
  Proof.
    intros G I N. pose proof (group_has_powers G) as P. each_axiom I.
    all: rewrite ?apply_exp, ?apply_root, ?apply_mult, ?apply_recip, ?apply_one by easy.
    1, 2: apply (same_counts None); auto 6 with normal; intros k;
      repeat (rewrite count_multiplied by auto 6 with normal; cbn [sum_of fold_right]); lia.
    3: { rewrite (apply_irreducible _ _ neutral_irreducible).
         apply raise_fixed; [apply normal_neutral|]. unfold is_fixed. now rewrite G. }
    all: apply same_exponents; [auto 6 with normal.. | | intros k];
      rewrite ?exponent_raise, ?base_raise by auto with normal; auto.
    all: rewrite !spread_count, count_multiplied by auto with normal; cbn [sum_of fold_right]; lia.
  Qed.

  Lemma axioms_hold l r ρ : In (l, r) (axioms T) -> all_normal ρ -> eval ρ l = eval ρ r.
  Proof.
    unfold axioms. rewrite !in_app_iff. intros [I|[I|[I|[I|I]]]] N.
    - each_axiom I; auto using inverse_inverse; by_parities.
    - destruct (exponentiation T) eqn:E; [|easy].
      each_axiom I; rewrite ?apply_exp, ?apply_root by (unfold has_powers; now rewrite E);
        by_exponents.
    - destruct (diffie_hellman T) eqn:G; [now apply products_hold | easy].
    - apply in_flat_map in I as (f & [kind Adds]%apply_ac & I).
      each_axiom I; apply (same_counts kind); auto 8 with normal; intros k;
        repeat (rewrite Adds by auto 8 with normal; cbn [sum_of fold_right]); lia.
    - apply rules_hold; auto. apply pairs_join.
  Qed.

  Lemma grouping_holds f u v w vs :
    In f (ac_symbols T) -> Forall normal (u :: v :: w :: vs) ->
    apply f (u :: v :: w :: vs) = apply f [u; apply f (v :: w :: vs)].
  Proof.
    intros [kind Adds]%apply_ac N. inversion N.
    apply (same_counts kind); auto with normal. intros k.
    rewrite !Adds by auto with normal. cbn [sum_of fold_right]. rewrite Adds by easy. simpl. lia.
  Qed.

  Theorem equal_same_value s t ρ : s ≈ t -> all_normal ρ -> eval ρ s = eval ρ t.
  Proof.
    intros E N. induction E; simpl; rewrite ?map_app; simpl; try congruence.
    - rewrite !interpret_subst. apply axioms_hold; auto. intro. now apply normal_eval.
    - apply grouping_holds; auto 6 with normal.
  Qed.
End Soundness.
