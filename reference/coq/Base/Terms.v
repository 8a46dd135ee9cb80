(** Subterms, substitution, and equality as a congruence that tactics can rewrite with. *)

From Coq Require Export Setoid Morphisms.
From Xorunify Require Export Tables.

Lemma term_induction (P : term -> Prop) :
  (forall x, P (Var x)) -> (forall name s, P (Const name s)) -> P Zero ->
  (forall s t, P s -> P t -> P (Xor s t)) -> (forall t, P t -> P (Inv t)) ->
  (forall f ts, (forall t, In t ts -> P t) -> P (App f ts)) ->
  forall t, P t.
Proof.
  intros OnVar OnConst OnZero OnXor OnInv OnApp. fix IH 1.
  intros [| | | | |f ts];
    [apply OnVar | apply OnConst | apply OnZero | apply OnXor; apply IH | apply OnInv, IH |].
  apply OnApp, Forall_forall. induction ts; constructor; [apply IH | assumption].
Qed.

Fixpoint same_term (s t : term) : {s = t} + {s <> t}.
Proof. decide equality; auto using same_variable, string_dec, list_eq_dec. Defined.

Definition same_equation (e f : equation) : {e = f} + {e <> f}.
Proof. decide equality; apply same_term. Defined.

(** From left to right, arguments first, with repeats. *)
Fixpoint subterms (t : term) : list term :=
  match t with
  | Var _ | Const _ _ | Zero => []
  | Xor s t => subterms s ++ subterms t
  | Inv t => subterms t
  | App _ ts => flat_map subterms ts
  end ++ [t].

Lemma subterm_itself t : In t (subterms t).
Proof. destruct t; apply in_or_app; simpl; auto. Qed.

Lemma subterms_of_inv u t : In u (subterms (Inv t)) <-> In u (subterms t) \/ Inv t = u.
Proof. simpl. rewrite in_app_iff. simpl. tauto. Qed.

Lemma subterms_of_app u f ts :
  In u (subterms (App f ts)) <-> (exists t, In t ts /\ In u (subterms t)) \/ App f ts = u.
Proof. simpl. rewrite in_app_iff, in_flat_map. simpl. tauto. Qed.

Lemma subst_ext σ τ t : (forall x, σ x = τ x) -> subst σ t = subst τ t.
Proof. intros E. induction t using term_induction; simpl; f_equal; auto using map_ext_in. Qed.

Existing Class theory.
Notation "s ≈ t" := (equal _ s t) (at level 70).

Section Congruence.
  Context {T : theory}.

  #[export] Instance equal_equivalence : Equivalence (equal T).
  Proof. split; red; eauto using equal. Qed.

  #[export] Instance xor_proper : Proper (equal T ==> equal T ==> equal T) Xor.
  Proof. repeat intro. now apply inside_xor. Qed.

  #[export] Instance inv_proper : Proper (equal T ==> equal T) Inv.
  Proof. repeat intro. now apply inside_inv. Qed.

  Lemma inside_arguments {A} f (g h : A -> term) l :
    (forall a, In a l -> g a ≈ h a) -> App f (map g l) ≈ App f (map h l).
  Proof.
    intros E. enough (H : forall b, App f (b ++ map g l) ≈ App f (b ++ map h l)) by apply (H []).
    induction l as [|a l IH]; simpl in *; intros b; [reflexivity|].
    rewrite (inside_app T f b (g a) (h a)) by auto.
    specialize (IH (fun a I => E a (or_intror I)) (b ++ [h a])). now rewrite <- !app_assoc in IH.
  Qed.

  Lemma subst_equal σ τ t : (forall x, σ x ≈ τ x) -> subst σ t ≈ subst τ t.
  Proof.
    intros E. induction t using term_induction; simpl;
      auto using by_reflexivity, inside_xor, inside_inv, inside_arguments.
  Qed.

  (** An instance of one of the axioms that are written with x, y and z. *)
  Definition for_xyz (x y z : term) : substitution := fun v =>
    if String.eqb (fst v) "x" then x else if String.eqb (fst v) "y" then y else z.

  Lemma basic_axiom l r x y z :
    In (l, r) xor_and_inverse -> subst (for_xyz x y z) l ≈ subst (for_xyz x y z) r.
  Proof. intros. apply by_axiom, in_or_app. auto. Qed.
End Congruence.

Definition arguments (t : term) : list term :=
  match t with Xor s t => [s; t] | Inv t => [t] | App _ ts => ts | _ => [] end.

Lemma subterms_closed t : forall u a, In u (subterms t) -> In a (arguments u) -> In a (subterms t).
Proof.
  assert (Unfolded : forall t, subterms t = flat_map subterms (arguments t) ++ [t])
    by (intros []; simpl; now rewrite ?app_nil_r).
  assert (Step : forall t,
    (forall s, In s (arguments t) ->
               forall u a, In u (subterms s) -> In a (arguments u) -> In a (subterms s)) ->
    forall u a, In u (subterms t) -> In a (arguments u) -> In a (subterms t)).
  { intros s IH u a. rewrite Unfolded, !in_app_iff, !in_flat_map.
    intros [(b & ? & ?)|[<-|[]]] ?; eauto 6 using subterm_itself. }
  induction t using term_induction; apply Step; simpl; intuition (subst; eauto).
Qed.
