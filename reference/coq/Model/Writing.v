(** Values as terms, and why sums and inverses of those are the terms for sums and inverses. *)

From Xorunify Require Export Evaluation.
Local Open Scope Z_scope.

Definition added (k : term) (n : Z) (t : term) : term := if Z.odd n then Xor k t else t.

(** n steps up with k, or -n steps down. *)
Definition repeated (up down : term -> term -> term) (k : term) (n : Z) (t : term) : term :=
  N.iter (Z.abs_N n) (fun t => if 0 <? n then up t k else down t k) t.

Definition over (t k : term) : term := mult t (recip k).
Notation raised := (repeated exp root).
Notation times := (repeated mult over).

Fixpoint grouped (f : string) (ts : list term) : term :=
  match ts with [] => Zero | [t] => t | t :: rest => App f [t; grouped f rest] end.

Definition each_copy {A} (g : value -> A) : list (value * Z) -> list A :=
  flat_map (fun '(k, n) => repeat (g k) (Z.to_nat n)).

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
  | Collection None l => acting times written one l
  | Collection (Some f) l => grouped f (each_copy written l)
  end.

Section Writing.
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
    destruct v as [| | | |l| |]; try easy. simpl. induction l as [|[k n] l IH]; simpl.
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

  (** ** Steps that commute and can be undone: those of powers, and those of products *)

  Class Reversible (up down : term -> term -> term) : Prop := {
    up_proper :> Proper (equal T ==> equal T ==> equal T) up;
    down_proper :> Proper (equal T ==> equal T ==> equal T) down;
    up_up : forall x y z, up (up x y) z ≈ up (up x z) y;
    down_up : forall x y, down (up x y) y ≈ x;
    up_down : forall x y, up (down x y) y ≈ x }.

  Section Repetition.
    Context {up down} (R : Reversible up down).

    Notation steps := (repeated up down).
    Notation by_all l t := (acting steps written t l).

    Lemma steps_succ k n t : steps k (Z.succ n) t ≈ up (steps k n t) k.
    Proof.
      unfold repeated. destruct (Z.lt_trichotomy n 0) as [Negative|[->|Positive]]; [|easy|].
      - replace (Z.abs_N n) with (N.succ (Z.abs_N (Z.succ n))) by lia.
        destruct (Z.ltb_spec 0 n), (Z.ltb_spec 0 (Z.succ n)); try lia.
        now rewrite N.iter_succ, up_down.
      - replace (Z.abs_N (Z.succ n)) with (N.succ (Z.abs_N n)) by lia.
        destruct (Z.ltb_spec 0 n), (Z.ltb_spec 0 (Z.succ n)); try lia. now rewrite N.iter_succ.
    Qed.

    (** Two families that both go up with n, and agree at 0, agree everywhere. *)
    Lemma agree_everywhere k (f g : Z -> term) :
      f 0 ≈ g 0 -> (forall n, f (Z.succ n) ≈ up (f n) k) -> (forall n, g (Z.succ n) ≈ up (g n) k) ->
      forall n, f n ≈ g n.
    Proof.
      intros Start F G. apply Z.peano_ind; auto; intros n IH; [now rewrite F, G, IH|].
      rewrite <- (down_up (f _) k), <- (down_up (g _) k), <- F, <- G, Z.succ_pred. now rewrite IH.
    Qed.

    Local Instance steps_proper k n : Proper (equal T ==> equal T) (steps k n).
    Proof. intros s t E. revert n. apply (agree_everywhere k); auto using steps_succ. Qed.

    Lemma steps_up k n t j : steps k n (up t j) ≈ up (steps k n t) j.
    Proof.
      revert n. apply (agree_everywhere k); [easy | auto using steps_succ |].
      intros n. now rewrite steps_succ, up_up.
    Qed.

    Lemma all_added a b t : by_all (add 0 a b) t ≈ by_all a (by_all b t).
    Proof.
      apply acting_add; [apply steps_proper | easy | |].
      - intros j p q s. rewrite Zmod_0_r. revert p.
        apply (agree_everywhere j); [easy | | auto using steps_succ].
        intros p. rewrite Z.add_succ_l. apply steps_succ.
      - intros j p i q s. revert p. apply (agree_everywhere j); [easy | auto using steps_succ |].
        intros p. now rewrite steps_succ, steps_up.
    Qed.

    (** If going by a product is going by each of its factors, then so it is for the whole. *)
    Lemma all_factors t l :
      (forall s, up s one ≈ s) -> (forall s p k, up s (mult p k) ≈ up (up s p) k) ->
      (forall k n s, times k (Z.succ n) s ≈ mult (times k n s) k) ->
      by_all l t ≈ up t (written (Collection None l)).
    Proof.
      intros One Mult Succ. simpl. induction l as [|[k n] l IH]; simpl; [now rewrite One|].
      rewrite IH. revert n. apply (agree_everywhere (written k)); [easy | auto using steps_succ |].
      intros n. now rewrite Succ, Mult.
    Qed.

    Lemma all_signed l w n t :
      canonical 0 l -> (forall s, by_all l s ≈ up s w) -> n = 1 \/ n = -1 ->
      by_all (scaled n l) t ≈ steps w n t.
    Proof.
      intros C Up [-> | ->]; [now rewrite scaled_once, Up|].
      rewrite <- (down_up (by_all _ t) w), <- Up, <- all_added.
      replace (add 0 l _) with (@nil (value * Z)); [easy|].
      apply (canonical_unique 0); auto using canonical_nil, canonical_add, canonical_scaled.
      intros k. unfold coefficient. rewrite total_add_exactly, total_scaled. f_equal. cbn [total].
      lia.
    Qed.
  End Repetition.

  (** ** The axioms of AC symbols *)

  Lemma inside_both f s s' t t' : s ≈ s' -> t ≈ t' -> App f [s; t] ≈ App f [s'; t'].
  Proof.
    intros S S'. transitivity (App f [s'; t]).
    - exact (inside_app T f [] s s' [t] S).
    - exact (inside_app T f [s'] t t' [] S').
  Qed.

  Lemma ac_axiom f l r x y z :
    In f (ac_symbols T) -> In (l, r) (associative_and_commutative f) ->
    subst (for_xyz x y z) l ≈ subst (for_xyz x y z) r.
  Proof. intros. apply by_axiom. unfold axioms. rewrite !in_app_iff, in_flat_map. eauto 7. Qed.

  Lemma associative f x y z :
    In f (ac_symbols T) -> App f [App f [x; y]; z] ≈ App f [x; App f [y; z]].
  Proof. intros I. exact (ac_axiom f _ _ x y z I (or_introl eq_refl)). Qed.

  Lemma commutative f x y : In f (ac_symbols T) -> App f [x; y] ≈ App f [y; x].
  Proof. intros I. exact (ac_axiom f _ _ x y y I (or_intror (or_introl eq_refl))). Qed.

  Lemma as_grouped f ts :
    In f (ac_symbols T) -> forall s t, App f (s :: t :: ts) ≈ grouped f (s :: t :: ts).
  Proof.
    intros I. induction ts as [|u ts IH]; intros s t; [easy|]. rewrite (by_grouping _ _ _ _ _ _ I).
    now apply inside_both; [|apply IH].
  Qed.

  #[export] Instance exp_proper : Proper (equal T ==> equal T ==> equal T) exp.
  Proof. repeat intro. now apply inside_both. Qed.
  #[export] Instance root_proper : Proper (equal T ==> equal T ==> equal T) root.
  Proof. repeat intro. now apply inside_both. Qed.
  #[export] Instance mult_proper : Proper (equal T ==> equal T ==> equal T) mult.
  Proof. repeat intro. now apply inside_both. Qed.
  #[export] Instance recip_proper : Proper (equal T ==> equal T) recip.
  Proof. intros s t E. exact (inside_app T _ [] s t [] E). Qed.
End Writing.
