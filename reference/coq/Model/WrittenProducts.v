(** The terms for products multiply as the products do, and the axioms of exponentiation follow from
    those of Diffie-Hellman. *)

From Xorunify Require Export Writing.
Local Open Scope Z_scope.

Section Products.
  Context {T : theory} (G : diffie_hellman T = true).

  Local Ltac axiom n x y z :=
    let e := eval cbv in (nth n products (Zero, Zero)) in
    apply (by_axiom T (fst e) (snd e) (for_xyz x y z));
    unfold axioms; rewrite G, !in_app_iff; do 2 right; left; cbv; auto 7.

  Lemma mult_one x : mult x one ≈ x.
  Proof. axiom 0%nat x x x. Qed.
  Lemma mult_recip x : mult x (recip x) ≈ one.
  Proof. axiom 1%nat x x x. Qed.
  Lemma exp_one x : exp x one ≈ x.
  Proof. axiom 2%nat x x x. Qed.
  Lemma exp_mult x y z : exp (exp x y) z ≈ exp x (mult y z).
  Proof. axiom 3%nat x y z. Qed.
  Lemma exp_neutral x : exp neutral x ≈ neutral.
  Proof. axiom 4%nat x x x. Qed.
  Lemma root_recip x y : root x y ≈ exp x (recip y).
  Proof. axiom 5%nat x y y. Qed.

  Lemma mult_is_ac : In "mult"%string (ac_symbols T).
  Proof. unfold ac_symbols. rewrite G. now left. Qed.
  Lemma mult_associative x y z : mult (mult x y) z ≈ mult x (mult y z).
  Proof. apply associative, mult_is_ac. Qed.
  Lemma mult_commutative x y : mult x y ≈ mult y x.
  Proof. apply commutative, mult_is_ac. Qed.

  Lemma products_reversible : Reversible mult over.
  Proof.
    unfold over. split; [exact _ | intros ? ? X ? ? Y; now rewrite X, Y | intros..];
      rewrite !mult_associative.
    - now rewrite (mult_commutative y).
    - now rewrite mult_recip, mult_one.
    - now rewrite (mult_commutative _ y), mult_recip, mult_one.
  Qed.

  Lemma exponents_reversible : Reversible exp root.
  Proof.
    split; [exact _ | exact _ | intros..]; rewrite ?root_recip, !exp_mult.
    - now rewrite mult_commutative.
    - now rewrite mult_recip, exp_one.
    - now rewrite mult_commutative, mult_recip, exp_one.
  Qed.

  Lemma by_members {up down} (R : Reversible up down) v t :
    (forall s, up s one ≈ s) -> (forall s p k, up s (mult p k) ≈ up (up s p) k) ->
    acting (repeated up down) written t (members None v) ≈ up t (written v).
  Proof.
    intros One Mult. destruct (is_product v) eqn:E; [|now rewrite own_member].
    rewrite (members_inside _ _ E) at 2. apply (all_factors R); auto.
    intros. apply (steps_succ products_reversible).
  Qed.

  Lemma times_members v t : acting times written t (members None v) ≈ mult t (written v).
  Proof.
    apply (by_members products_reversible); [apply mult_one|]. intros. now rewrite mult_associative.
  Qed.

  Lemma raised_members v t : acting raised written t (members None v) ≈ exp t (written v).
  Proof.
    apply (by_members exponents_reversible); [apply exp_one|]. intros. now rewrite exp_mult.
  Qed.

  Lemma written_multiplied n vs :
    Forall normal vs -> n = 1 \/ n = -1 ->
    written (multiplied n vs) ≈ fold_right (fun v => times (written v) n) one vs.
  Proof.
    intros N Sign. rewrite <- (mult_one (written _)), mult_commutative, <- times_members.
    unfold multiplied. rewrite members_combined by now rewrite keys_alike.
    induction N as [|v vs V _ IH]; simpl; [easy|].
    rewrite (all_added products_reversible), (all_signed products_reversible _ (written v));
      auto using times_members;
        [now apply (steps_proper products_reversible) | now apply members_proper].
  Qed.

  Lemma times_all v vs :
    fold_right (fun v => times (written v) 1) one (v :: vs) ≈ grouped "mult"
      (map written (v :: vs)).
  Proof.
    revert v; induction vs as [|w vs IH]; intros v; etransitivity; try apply mult_commutative.
    - apply mult_one.
    - now apply inside_both; [|apply IH].
  Qed.
End Products.
