(** Finite maps from numbers, and from variables. *)

From Coq Require Import FMapPositive.
From Xorunify Require Export Order Specification.

Definition table (A : Type) := PositiveMap.t A.

Section Tables.
  Context {A : Type}.

  Definition empty : table A := PositiveMap.empty A.
  Definition get (n : N) (t : table A) : option A := PositiveMap.find (N.succ_pos n) t.
  Definition set (n : N) (a : A) (t : table A) : table A := PositiveMap.add (N.succ_pos n) a t.
  Definition unset (n : N) (t : table A) : table A := PositiveMap.remove (N.succ_pos n) t.

  Lemma get_empty n : get n empty = None.
  Proof. apply PositiveMap.gempty. Qed.

  Let different m n : m <> n -> N.succ_pos m <> N.succ_pos n.
  Proof. intros D E. apply D. now rewrite <- (N.pos_pred_succ m), E, N.pos_pred_succ. Qed.

  Lemma get_set m n a t : get m (set n a t) = if (m =? n)%N then Some a else get m t.
  Proof.
    destruct (N.eqb_spec m n) as [->|]; [apply PositiveMap.gss | apply PositiveMap.gso; auto].
  Qed.

  Lemma get_unset m n t : get m (unset n t) = if (m =? n)%N then None else get m t.
  Proof.
    destruct (N.eqb_spec m n) as [->|]; [apply PositiveMap.grs | apply PositiveMap.gro; auto].
  Qed.

  Definition every (P : N -> A -> Prop) (t : table A) := forall n a, get n t = Some a -> P n a.

  Lemma every_empty P : every P empty.
  Proof. intros n a. now rewrite get_empty. Qed.

  Lemma every_set (P : N -> A -> Prop) n a t : P n a -> every P t -> every P (set n a t).
  Proof.
    intros New Old m b. rewrite get_set. destruct (N.eqb_spec m n) as [->|]; auto.
    now intros [= <-].
  Qed.

  Fixpoint number_from (n : N) (l : list A) (t : table A) : table A :=
    match l with [] => t | a :: rest => number_from (N.succ n) rest (set n a t) end.

  (** Each member under its position. *)
  Definition numbered (l : list A) : table A := number_from 0 l empty.

  Lemma numbered_in l : every (fun _ a => In a l) (numbered l).
  Proof.
    enough (H : forall m n t, incl m l -> every (fun _ a => In a l) t ->
                              every (fun _ a => In a l) (number_from n m t)).
    { apply H; [apply incl_refl | apply every_empty]. }
    induction m; simpl; auto. intros n t [I R]%incl_cons_inv E. auto using every_set.
  Qed.
End Tables.

(** Variables are hashed into buckets. Any hash function would do. *)
Definition dictionary (A : Type) := table (list (variable * A)).

Section Dictionaries.
  Context {A : Type}.

  Definition hash (x : variable) : N :=
    fold_left (fun h c => N.land (31 * h + c) 1048575) (letters (fst x)) 0%N.

  Definition bucket (x : variable) (d : dictionary A) := default [] (get (hash x) d).
  Definition look_up (x : variable) (d : dictionary A) : option A := associated x (bucket x d).
  Definition enter (x : variable) (a : A) (d : dictionary A) : dictionary A :=
    set (hash x) ((x, a) :: bucket x d) d.

  Lemma look_up_empty x : look_up x empty = None.
  Proof. unfold look_up, bucket. now rewrite get_empty. Qed.

  Lemma look_up_enter x y a d : look_up x (enter y a d) = if eqb x y then Some a else look_up x d.
  Proof.
    unfold look_up, enter, bucket. rewrite get_set.
    destruct (N.eqb_spec (hash x) (hash y)) as [->|]; [easy|].
    destruct (eqb_spec x y); congruence.
  Qed.

  Definition indexed (l : list (variable * A)) : dictionary A :=
    fold_right (fun '(x, a) => enter x a) empty l.

  Lemma look_up_indexed x l : look_up x (indexed l) = associated x l.
  Proof.
    induction l as [|[y a] l IH]; simpl; [apply look_up_empty|]. now rewrite look_up_enter, IH.
  Qed.
End Dictionaries.

(** The list, without repeats and without what has been seen. *)
Fixpoint distinct (seen : dictionary unit) (l : list variable) : list variable :=
  match l with
  | [] => []
  | x :: rest => if look_up x seen then distinct seen rest else x :: distinct (enter x tt seen) rest
  end.

Lemma distinct_in x l : In x l -> In x (distinct empty l).
Proof.
  generalize (@look_up_empty unit x). generalize (empty : dictionary unit).
  induction l as [|y l IH]; simpl; [easy|]. intros seen Unseen I.
  destruct (eqb_spec x y) as [<-|D]; [rewrite Unseen; now left|].
  destruct I as [|I]; [congruence|]. destruct (look_up y seen); [auto|]. right. apply IH; auto.
  rewrite look_up_enter. now destruct (eqb_spec x y).
Qed.

Arguments same_variable : simpl never.

(** [meaning], with a quick look-up. *)
Definition applying (d : dictionary term) : substitution := fun x => default (Var x) (look_up x d).

Lemma applying_indexed b x : applying (indexed b) x = meaning b x.
Proof.
  unfold applying. rewrite look_up_indexed. induction b as [|[y t] b IH]; simpl; auto.
  destruct (eqb_spec x y), (same_variable x y); now try congruence.
Qed.
