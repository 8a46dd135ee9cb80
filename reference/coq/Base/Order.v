(** Total orders that can be computed. *)

From Xorunify Require Export Prelude.

(** Stated at one point, so that it can be proved by induction on a tree. *)
Definition ordered_at {A} (cmp : A -> A -> comparison) (x : A) : Prop :=
  (forall y, cmp x y = Eq <-> x = y) /\
  (forall y, cmp y x = CompOpp (cmp x y)) /\
  (forall y z, cmp x y = Lt -> cmp y z <> Gt -> cmp x z = Lt).

Class Ordered A := { compare : A -> A -> comparison; ordered : forall x, ordered_at compare x }.

Notation "c 'and' 'then' d" := (match c with Eq => d | Lt => Lt | Gt => Gt end)
  (at level 60, right associativity).

Section Lexicographic.
  Context {A B : Type} (first : A -> A -> comparison) (second : B -> B -> comparison).

  Definition compare_pairs (p q : A * B) : comparison :=
    let (a, b) := p in let (c, d) := q in first a c and then second b d.

  Lemma ordered_pair a b :
    ordered_at first a -> ordered_at second b -> ordered_at compare_pairs (a, b).
  Proof.
    intros (E1 & S1 & T1) (E2 & S2 & T2). split; [|split]; intros [c d]; simpl.
    - rewrite pair_equal_spec, <- E1, <- E2. now destruct (first a c).
    - rewrite S1, S2. now destruct (first a c).
    - intros [e f]. destruct (first a c) eqn:AC; [apply E1 in AC as <- | | easy].
      + destruct (first a e); [eauto | easy..].
      + intros _ H. rewrite (T1 c e); auto. now destruct (first c e).
  Qed.

  Fixpoint compare_lists (l m : list A) : comparison :=
    match l, m with
    | [], [] => Eq
    | [], _ => Lt
    | _, [] => Gt
    | a :: l, b :: m => first a b and then compare_lists l m
    end.
End Lexicographic.

(** Solves the goal for a constructor from [H], which orders what it holds. Values with different
    constructors compare by those alone. [pack] makes of a value what [H] compares. *)
Ltac ordered_by H pack :=
  let E := fresh in let S := fresh in let T := fresh in let y := fresh in let z := fresh in
  destruct H as (E & S & T); split; [|split]; intros y;
  [ specialize (E (pack y)); destruct y; try easy; cbn in *; rewrite E; split; congruence
  | specialize (S (pack y)); destruct y; try easy
  | intros z; specialize (T (pack y) (pack z)); destruct y; try easy; destruct z; try easy ].

Lemma ordered_list {A} (cmp : A -> A -> comparison) l :
  Forall (ordered_at cmp) l -> ordered_at (compare_lists cmp) l.
Proof.
  induction 1 as [|a l Head _ Tail].
  - split; [|split]; intros [|]; try easy. now intros [|].
  - pose proof (ordered_pair _ _ _ _ Head Tail) as H.
    ordered_by H (fun m : list A => (hd a m, tl m)).
Qed.

Section Facts.
  Context {A : Type} `{Ordered A}.

  Definition eqb (x y : A) : bool := match compare x y with Eq => true | _ => false end.
  Definition less (x y : A) : Prop := compare x y = Lt.

  Lemma compare_spec x y : CompareSpec (x = y) (less x y) (less y x) (compare x y).
  Proof.
    destruct (ordered x) as (E & S & _). unfold less. rewrite (S y).
    destruct (compare x y) eqn:C; constructor; auto. now apply E.
  Qed.

  Lemma compare_same x : compare x x = Eq.
  Proof. now apply (ordered x). Qed.

  Lemma less_irreflexive x : ~ less x x.
  Proof. unfold less. now rewrite compare_same. Qed.

  Lemma less_transitive x y z : less x y -> less y z -> less x z.
  Proof. unfold less. intros. apply (ordered x) with y; congruence. Qed.

  Lemma eqb_spec x y : reflect (x = y) (eqb x y).
  Proof.
    apply iff_reflect. unfold eqb. rewrite <- (proj1 (ordered x) y). now destruct (compare x y).
  Qed.

  Lemma eqb_true x y : eqb x y = true -> x = y.
  Proof. now destruct (eqb_spec x y). Qed.

  Lemma eqb_same x : eqb x x = true.
  Proof. now destruct (eqb_spec x x). Qed.

  Definition member (x : A) (l : list A) : bool := existsb (eqb x) l.

  Lemma member_in x l : member x l = true <-> In x l.
  Proof.
    unfold member. rewrite existsb_exists. split.
    - now intros (y & I & ->%eqb_true).
    - eauto using eqb_same.
  Qed.

  Fixpoint associated {B} (x : A) (l : list (A * B)) : option B :=
    match l with [] => None | (y, b) :: rest => if eqb x y then Some b else associated x rest end.
End Facts.

#[export, refine] Instance ordered_N : Ordered N := { compare := N.compare }.
Proof.
  intros x. split; [|split]; intros y; [apply N.compare_eq_iff | apply N.compare_antisym |].
  apply N.lt_le_trans.
Defined.

#[export, refine] Instance ordered_Z : Ordered Z := { compare := Z.compare }.
Proof.
  intros x. split; [|split]; intros y; [apply Z.compare_eq_iff | apply Z.compare_antisym |].
  apply Z.lt_le_trans.
Defined.

#[export, refine] Instance ordered_pairs A B `{Ordered A} `{Ordered B} : Ordered (A * B) :=
  { compare := compare_pairs compare compare }.
Proof. intros [a b]. apply ordered_pair; apply ordered. Defined.

#[export, refine] Instance ordered_lists A `{Ordered A} : Ordered (list A) :=
  { compare := compare_lists compare }.
Proof. intros l. apply ordered_list, Forall_forall. intros; apply ordered. Defined.

Lemma ordered_through {A B} `{Ordered B} (f : A -> B) :
  (forall x y, f x = f y -> x = y) -> forall x, ordered_at (fun x y => compare (f x) (f y)) x.
Proof.
  intros Injective x. destruct (ordered (f x)) as (E & S & T). split; [|split]; eauto.
  intros y. rewrite E. split; [auto | congruence].
Qed.

Definition letters (s : string) : list N := map Ascii.N_of_ascii (list_ascii_of_string s).

(** Most names that are compared are equal, and that is far quicker to see. *)
#[export, refine] Instance ordered_string : Ordered string :=
  { compare s t := if String.eqb s t then Eq else compare (letters s) (letters t) }.
Proof.
  assert (Same : forall s t, (if String.eqb s t then Eq else compare (letters s) (letters t))
                             = compare (letters s) (letters t)).
  { intros s t. destruct (String.eqb_spec s t) as [<-|]; now rewrite ?compare_same. }
  intros s. unfold ordered_at. setoid_rewrite Same. apply (ordered_through letters). clear.
  induction x as [|a s IH]; intros [|b t]; try easy. intros [= A Rest]. f_equal; auto.
  now rewrite <- (Ascii.ascii_N_embedding a), A, Ascii.ascii_N_embedding.
Defined.

Definition listed {A} (o : option A) : list A := match o with Some a => [a] | None => [] end.

#[export, refine] Instance ordered_options A `{Ordered A} : Ordered (option A) :=
  { compare x y := compare (listed x) (listed y) }.
Proof. apply (ordered_through listed). intros [|] [|]; simpl; congruence. Defined.

Arguments compare : simpl never.
