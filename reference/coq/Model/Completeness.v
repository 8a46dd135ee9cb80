(** Each term equals its normal form. So terms with one value are equal. *)

From Xorunify Require Export Evaluation.
Local Open Scope Z_scope.

Definition added (k : term) (n : Z) (t : term) : term := if Z.odd n then Xor k t else t.

Definition raised (k : term) (n : Z) (t : term) : term :=
  N.iter (Z.abs_N n) (fun t => if 0 <? n then exp t k else root t k) t.

Definition acting (act : term -> Z -> term -> term) (written : value -> term) (t : term) :=
  fold_right (fun '(k, n) => act (written k) n) t.

Fixpoint written (v : value) : term :=
  match v with
  | Unknown x => Var x
  | Named name s => Const name s
  | Free f vs => App f (map written vs)
  | Inverse v => Inv (written v)
  | Sum l => acting added written Zero l
  | Power b l => acting raised written (written b) l
  end.

Section Completeness.
  Context {T : theory}.

  (** ** Adding combinations composes their actions, if those commute *)
  Section Action.
    Variables (m : Z) (act : term -> Z -> term -> term).
    Hypothesis respects : forall k n, Proper (equal T ==> equal T) (act k n).
    Hypothesis nothing : forall k t, act k 0 t = t.
    Hypothesis additive : forall k p q t, act k ((p + q) mod m) t ≈ act k p (act k q t).
    Hypothesis commutes : forall j p k q t, act j p (act k q t) ≈ act k q (act j p t).

    Notation by_all l t := (acting act written t l).

    Lemma acting_commutes l k n t : by_all l (act k n t) ≈ act k n (by_all l t).
    Proof. induction l as [|[j p] l IH]; simpl; [easy|]. now rewrite IH, commutes. Qed.

    Lemma acting_entry k n l t : by_all (entry k n l) t = act (written k) n (by_all l t).
    Proof. unfold entry. destruct (Z.eqb_spec n 0) as [->|]; now rewrite ?nothing. Qed.

    Lemma acting_add a b t : by_all (add m a b) t ≈ by_all a (by_all b t).
    Proof.
      apply add_induction with (P := fun a b c => by_all c t ≈ by_all a (by_all b t));
        clear a b; try easy.
      - intros j p a k q b c _ IH. now apply respects.
      - intros j p a k q b c _ IH. etransitivity; [apply respects, IH|].
        symmetry. apply (acting_commutes ((j, p) :: a)).
      - intros k p a q b c IH. rewrite acting_entry, additive, IH. simpl.
        now rewrite acting_commutes.
    Qed.
  End Action.

  (** ** XOR and inverses *)

  Local Ltac axiom n x y z :=
    let e := eval cbv in (nth n xor_and_inverse (Zero, Zero)) in
    apply (basic_axiom (fst e) (snd e) x y z); cbv; auto 6.

  Lemma xor_associative x y z : Xor (Xor x y) z ≈ Xor x (Xor y z).
  Proof. axiom 0%nat x y z. Qed.
  Lemma xor_commutative x y : Xor x y ≈ Xor y x.
  Proof. axiom 1%nat x y y. Qed.
  Lemma xor_zero x : Xor x Zero ≈ x.
  Proof. axiom 2%nat x x x. Qed.
  Lemma xor_itself x : Xor x x ≈ Zero.
  Proof. axiom 3%nat x x x. Qed.
  Lemma inv_inv x : Inv (Inv x) ≈ x.
  Proof. axiom 4%nat x x x. Qed.

  Lemma written_inverse v : written (inverse v) ≈ Inv (written v).
  Proof. destruct v; try easy. symmetry. apply inv_inv. Qed.

  Lemma written_summands v t : acting added written t (summands v) ≈ Xor (written v) t.
  Proof.
    destruct v as [| | | |l|]; try easy. simpl. induction l as [|[k n] l IH]; simpl.
    - now rewrite xor_commutative, xor_zero.
    - unfold added at 1 3. destruct (Z.odd n); [rewrite xor_associative|]; now rewrite IH.
  Qed.

  Lemma written_plus u v : normal u -> normal v -> written (plus u v) ≈ Xor (written u) (written v).
  Proof.
    intros U V.
    rewrite <- (xor_zero (written (plus u v))), <- written_summands, summands_plus by easy.
    rewrite acting_add; [now rewrite !written_summands, xor_zero | unfold added; auto..].
    - intros k n s t E. destruct (Z.odd n); now rewrite E.
    - intros k p q t. replace (Z.odd ((p + q) mod 2)) with (Z.odd (p + q))
        by (rewrite Zmod_odd; now destruct (Z.odd _)).
      rewrite Z.odd_add. destruct (Z.odd p), (Z.odd q); try easy. simpl.
      now rewrite <- xor_associative, xor_itself, xor_commutative, xor_zero.
    - intros j p k q t. destruct (Z.odd p), (Z.odd q); try easy.
      now rewrite <- !xor_associative, (xor_commutative j).
  Qed.

  (** ** Powers *)
  Section Powers.
    Hypothesis has_powers : exponentiation T = true.

    Local Instance exp_proper : Proper (equal T ==> eq ==> equal T) exp.
    Proof. intros s t E k _ <-. exact (inside_app T _ [] s t [k] E). Qed.
    Local Instance root_proper : Proper (equal T ==> eq ==> equal T) root.
    Proof. intros s t E k _ <-. exact (inside_app T _ [] s t [k] E). Qed.

    Local Ltac power_axiom n x y z :=
      let e := eval cbv in (nth n powers (Zero, Zero)) in
      apply (by_axiom T (fst e) (snd e) (for_xyz x y z));
      unfold axioms; rewrite has_powers, !in_app_iff; right; left; cbv; auto.

    Lemma exp_exp x y z : exp (exp x y) z ≈ exp (exp x z) y.
    Proof. power_axiom 0%nat x y z. Qed.
    Lemma root_exp x y : root (exp x y) y ≈ x.
    Proof. power_axiom 1%nat x y y. Qed.
    Lemma exp_root x y : exp (root x y) y ≈ x.
    Proof. power_axiom 2%nat x y y. Qed.

    Lemma raised_succ k n t : raised k (Z.succ n) t ≈ exp (raised k n t) k.
    Proof.
      unfold raised. destruct (Z.lt_trichotomy n 0) as [Negative|[->|Positive]]; [|easy|].
      - replace (Z.abs_N n) with (N.succ (Z.abs_N (Z.succ n))) by lia.
        destruct (Z.ltb_spec 0 n), (Z.ltb_spec 0 (Z.succ n)); try lia.
        now rewrite N.iter_succ, exp_root.
      - replace (Z.abs_N (Z.succ n)) with (N.succ (Z.abs_N n)) by lia.
        destruct (Z.ltb_spec 0 n), (Z.ltb_spec 0 (Z.succ n)); try lia. now rewrite N.iter_succ.
    Qed.

    (** Two families that both grow by [exp] with n, and agree at 0, agree everywhere. *)
    Lemma agree_everywhere k (f g : Z -> term) :
      f 0 ≈ g 0 -> (forall n, f (Z.succ n) ≈ exp (f n) k) ->
      (forall n, g (Z.succ n) ≈ exp (g n) k) ->
      forall n, f n ≈ g n.
    Proof.
      intros Start F G. apply Z.peano_ind; auto; intros n IH; [now rewrite F, G, IH|].
      rewrite <- (root_exp (f _) k), <- (root_exp (g _) k), <- F, <- G, Z.succ_pred. now rewrite IH.
    Qed.

    Local Instance raised_proper k n : Proper (equal T ==> equal T) (raised k n).
    Proof.
      intros s t E. revert n. apply (agree_everywhere k); auto using raised_succ.
    Qed.

    Lemma raised_exp k n t j : raised k n (exp t j) ≈ exp (raised k n t) j.
    Proof.
      revert n. apply (agree_everywhere k); [easy | auto using raised_succ |].
      intros n. now rewrite raised_succ, exp_exp.
    Qed.

    Lemma written_factors b l : written (of_factors b l) = acting raised written (written b) l.
    Proof. now destruct l. Qed.

    Lemma written_raise v k n :
      normal v -> written (raise v k n) ≈ raised (written k) n (written v).
    Proof.
      intros (_ & _ & _ & _ & V)%taken_apart. unfold raise. rewrite written_factors, acting_add.
      - now rewrite <- written_factors, V, acting_entry.
      - apply raised_proper.
      - easy.
      - intros j p q t. rewrite Zmod_0_r. revert p.
        apply (agree_everywhere j); [easy | | auto using raised_succ].
        intros p. rewrite Z.add_succ_l. apply raised_succ.
      - intros j p i q t. revert p. apply (agree_everywhere j); [easy | auto using raised_succ |].
        intros p. now rewrite raised_succ, raised_exp.
    Qed.
  End Powers.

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
    intros V. unfold apply. destruct (as_power f vs) as [[[b k] n]|] eqn:P.
    - apply as_power_some in P as [P ->]. unfold power_sign in P.
      destruct (exponentiation T) eqn:E; [|easy].
      rewrite written_raise by (auto; apply (Forall_inv V)).
      destruct (String.eqb_spec f "exp") as [->|]; [now injection P as <-|].
      destruct (String.eqb_spec f "root") as [->|]; [now injection P as <- | easy].
    - destruct (reduct f vs) eqn:R; [|easy].
      destruct (reduct_sound _ _ _ V R) as (ps & r & ρ & I & _ & <- & <-).
      destruct (rule_shape _ _ I) as (_ & _ & _ & L & R' & _).
      change (written (plain ρ r) ≈ written (plain ρ (App f ps))). rewrite !written_plain by easy.
      symmetry. apply by_axiom. unfold axioms. auto using in_or_app.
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
