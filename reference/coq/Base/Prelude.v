(** Computations that can fail with a cause, and a few facts about lists. *)

From Coq Require Export String List Bool ZArith Lia Permutation.
Export ListNotations.

Inductive result (A : Type) := Ok (a : A) | Fail (cause : string).
Arguments Ok {A}.
Arguments Fail {A} cause%string.

Notation "'do' x <- r ; k" := (match r with Ok x => k | Fail cause => Fail cause end)
  (at level 200, x pattern, r at level 100, k at level 200).
Notation "'require' b 'else' cause ; k" := (if b then k else Fail cause)
  (at level 200, b at level 100, cause at level 100, k at level 200).

Definition found {A} (o : option A) (cause : string) : result A :=
  match o with Some a => Ok a | None => Fail cause end.
Arguments found {A} o cause%string.

Lemma found_some {A} (o : option A) cause a : found o cause = Ok a -> o = Some a.
Proof. destruct o; simpl; congruence. Qed.

(** From [H : computation = Ok _], each of these takes one line of the computation. *)
Tactic Notation "step" hyp(H) "as" simple_intropattern(p) ident(E) :=
  lazymatch type of H with
  | match ?r with _ => _ end = _ =>
      destruct r as [p|] eqn:E; [try apply found_some in E | discriminate H]
  end.
Tactic Notation "given" hyp(H) "as" ident(E) :=
  lazymatch type of H with
  | (if ?b then _ else _) = _ => destruct b eqn:E; [| discriminate H]
  end.

Section Traverse.
  Context {A B : Type} (f : A -> result B).

  Fixpoint traverse (l : list A) : result (list B) :=
    match l with
    | [] => Ok []
    | a :: rest => do b <- f a; do bs <- traverse rest; Ok (b :: bs)
    end.

  Lemma traverse_each l bs : traverse l = Ok bs -> Forall2 (fun a b => f a = Ok b) l bs.
  Proof.
    revert bs; induction l; simpl; intros bs H; [now injection H as <-|].
    step H as b E. step H as rest R. injection H as <-. auto.
  Qed.

  Lemma traverse_forward l bs a :
    traverse l = Ok bs -> In a l -> exists b, f a = Ok b /\ In b bs.
  Proof.
    intros H%traverse_each. induction H; simpl; [easy|].
    intros [<-|I]; [eauto|]. destruct (IHForall2 I) as (b & ? & ?); eauto.
  Qed.

  Lemma traverse_all (P : B -> Prop) l bs :
    traverse l = Ok bs -> (forall a b, f a = Ok b -> P b) -> Forall P bs.
  Proof. intros H%traverse_each ?. induction H; eauto. Qed.
End Traverse.

Definition is_empty {A} (l : list A) : bool := match l with [] => true | _ => false end.
Definition is_none {A} (o : option A) : bool := match o with None => true | _ => false end.
Definition default {A} (d : A) (o : option A) : A := match o with Some a => a | None => d end.

Lemma forallb_in {A} (p : A -> bool) l a : forallb p l = true -> In a l -> p a = true.
Proof. rewrite forallb_forall. auto. Qed.

Lemma Forall_in {A} (P : A -> Prop) l a : Forall P l -> In a l -> P a.
Proof. rewrite Forall_forall. auto. Qed.

Lemma sum_member {A} (f : A -> nat) l a : In a l -> f a <= list_sum (map f l).
Proof. induction l; simpl; [easy|]. intros [->|I%IHl]; lia. Qed.

Lemma sum_monotone {A} (f g : A -> nat) l :
  (forall a, In a l -> f a <= g a) -> list_sum (map f l) <= list_sum (map g l).
Proof. induction l; simpl; intros; [lia|]. apply Nat.add_le_mono; auto. Qed.

Lemma sum_included {A} (f : A -> nat) l : NoDup l -> forall m,
  incl l m -> list_sum (map f l) <= list_sum (map f m).
Proof.
  induction 1 as [|a l New _ IH]; simpl; [lia|].
  intros m [(before & after & ->)%in_split Rest]%incl_cons_inv.
  specialize (IH (before ++ after)). rewrite map_app, list_sum_app in *. simpl.
  enough (incl l (before ++ after)) as L%IH by lia.
  intros b B. destruct (in_elt_inv _ _ _ _ (Rest b B)); congruence.
Qed.

Section SumOf.
  Local Open Scope Z_scope.
  Context {A : Type}.

  Definition sum_of (g : A -> Z) : list A -> Z := fold_right (fun a => Z.add (g a)) 0.

  Lemma sum_of_app g l m : sum_of g (l ++ m) = sum_of g l + sum_of g m.
  Proof. induction l; simpl; lia. Qed.

  Lemma sum_of_ext g h l : (forall a, In a l -> g a = h a) -> sum_of g l = sum_of h l.
  Proof. induction l; simpl; intros; f_equal; auto. Qed.

  Lemma sum_of_zeros g l : (forall a, In a l -> g a = 0) -> sum_of g l = 0.
  Proof. induction l; simpl; intros Z; now rewrite ?IHl, ?Z; auto. Qed.

  Lemma sum_of_natural g l : (forall a, In a l -> 0 <= g a) -> 0 <= sum_of g l.
  Proof. induction l; simpl; intros; [lia|]. apply Z.add_nonneg_nonneg; auto. Qed.

  Lemma sum_of_member g l a : (forall b, In b l -> 0 <= g b) -> In a l -> g a <= sum_of g l.
  Proof.
    intros Natural (before & after & ->)%in_split. rewrite sum_of_app. simpl.
    enough (0 <= sum_of g before /\ 0 <= sum_of g after) by lia.
    split; apply sum_of_natural; auto with datatypes.
  Qed.

  Lemma sum_of_negative g l : sum_of g l < 0 -> exists a, In a l /\ g a < 0.
  Proof.
    induction l as [|a l IH]; simpl; [lia|]. destruct (Z.lt_ge_cases (g a) 0); [eauto|].
    intros L. destruct IH as (b & ? & ?); [lia | eauto].
  Qed.

  Lemma sum_of_times g n l : sum_of (fun a => n * g a) l = n * sum_of g l.
  Proof. induction l; simpl; lia. Qed.

  Lemma sum_of_repeat g a n : sum_of g (repeat a n) = Z.of_nat n * g a.
  Proof. induction n; cbn [repeat sum_of fold_right] in *; [easy | fold (sum_of g); lia]. Qed.

  Lemma sum_of_filter g p l :
    sum_of g l = sum_of g (filter p l) + sum_of g (filter (fun a => negb (p a)) l).
  Proof. induction l as [|a l IH]; simpl; [easy|]. destruct (p a); simpl; lia. Qed.

  Lemma sum_of_permuted g l m : Permutation l m -> sum_of g l = sum_of g m.
  Proof. induction 1; simpl; lia. Qed.
End SumOf.

Lemma sum_of_map {A B} g (h : A -> B) l : sum_of g (map h l) = sum_of (fun a => g (h a)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma sum_of_flat_map {A B} g (h : A -> list B) l :
  sum_of g (flat_map h l) = sum_of (fun a => sum_of g (h a)) l.
Proof. induction l; simpl; rewrite ?sum_of_app; congruence. Qed.

(** Joining a list as a balanced tree, so that a long sum costs n log n and not n². *)
Section Balanced.
  Context {A : Type} (join : A -> A -> A) (empty : A).

  Fixpoint in_twos (l : list A) : list A :=
    match l with a :: b :: rest => join a b :: in_twos rest | _ => l end.

  Fixpoint rounds (fuel l : list A) : A :=
    match l, fuel with
    | [a], _ => a
    | _ :: _, _ :: fuel => rounds fuel (in_twos l)
    | _, _ => empty
    end.

  Definition balanced (l : list A) : A := rounds l l.

  Lemma balanced_closed (P : A -> Prop) l :
    P empty -> (forall a b, P a -> P b -> P (join a b)) -> Forall P l -> P (balanced l).
  Proof.
    intros Empty Join.
    assert (Twos : forall l, Forall P l -> Forall P (in_twos l)).
    { fix IH 1. intros [|a [|b rest]]; [easy..|]. simpl. rewrite !Forall_cons_iff.
      intros (A1 & A2 & R). split; [now apply Join | exact (IH rest R)]. }
    unfold balanced. generalize l at 2. intros fuel; revert l.
    induction fuel; intros [|x [|y rest]] H; try exact Empty; try exact (Forall_inv H).
    apply (IHfuel (in_twos (x :: y :: rest))); auto.
  Qed.
End Balanced.

Lemma all_or_some {A} (P Q : A -> Prop) l :
  (forall a, In a l -> P a \/ Q a) -> Forall P l \/ exists a, In a l /\ Q a.
Proof.
  induction l as [|a l IH]; simpl; intros Either; auto.
  destruct (Either a); eauto. destruct IH as [|(b & ? & ?)]; eauto.
Qed.

Lemma in_combine {A B} (a : A) l : forall m : list B,
  In a l -> length m = length l -> exists b, In (a, b) (combine l m).
Proof.
  induction l as [|a' l IH]; intros [|b m]; try easy. simpl. intros [->|I] [= L]; eauto.
  destruct (IH m I L). eauto.
Qed.
