(** Linear algebra over GF(2). Only the soundness of "follows" is proved, so no order is assumed of
    a vector. It is complete when columns descend. *)

From Xorunify Require Export Tables.

Notation column := N (only parsing).
Notation vector := (list N) (only parsing).

Fixpoint xor (u : vector) : vector -> vector :=
  fix xor_u v :=
    match u, v with
    | [], _ => v
    | _, [] => u
    | a :: u', b :: v' =>
        match N.compare a b with Gt => a :: xor u' v | Lt => b :: xor_u v' | Eq => xor u' v' end
    end.

Infix "⊕" := xor (at level 50, left associativity).

(** A linear form: whether an odd number of members have the property. *)
Fixpoint odd {A} (g : A -> bool) (l : list A) : bool :=
  match l with [] => false | a :: rest => xorb (g a) (odd g rest) end.

Lemma odd_xor g u v : odd g (u ⊕ v) = xorb (odd g u) (odd g v).
Proof.
  induction u as [|a u IHu] in v |- *; [rewrite xorb_false_l; now destruct v|].
  induction v as [|b v IHv]; [now rewrite xorb_false_r|]. simpl.
  destruct (N.compare_spec a b) as [<-| |]; simpl in *; rewrite ?IHu, ?IHv; simpl;
    destruct (g a), (odd g u), (odd g v); try destruct (g b); easy.
Qed.

Lemma odd_ext {A} (g h : A -> bool) l : (forall a, In a l -> g a = h a) -> odd g l = odd h l.
Proof. induction l; simpl; intros E; f_equal; auto. Qed.

Lemma odd_some {A} (g : A -> bool) l : odd g l = true -> exists a, In a l /\ g a = true.
Proof.
  induction l as [|a l IH]; simpl; [easy|]. destruct (g a) eqn:G; [eauto|].
  rewrite xorb_false_l. intros (b & ? & ?)%IH. eauto.
Qed.

Lemma odd_filter {A} (g p : A -> bool) l :
  odd g l = xorb (odd g (filter p l)) (odd g (filter (fun a => negb (p a)) l)).
Proof.
  induction l as [|a l IH]; simpl; auto. rewrite IH.
  destruct (p a); simpl;
    now destruct (g a), (odd g (filter p l)), (odd g (filter (fun _ => negb _) l)).
Qed.

Lemma odd_length {A} (l : list A) : odd (fun _ => true) l = Nat.odd (length l).
Proof.
  induction l as [|a l IH]; auto. cbn [odd length]. now rewrite IH, Nat.odd_succ, <- Nat.negb_odd.
Qed.

(** The sums of some vectors. A basis vector is stored under its first column, without it. *)
Record span := { rank : nat; basis : table vector }.

Definition nothing : span := {| rank := 0; basis := empty |}.

Fixpoint reduce (b : table vector) (fuel : nat) : vector -> vector :=
  fix scan v :=
    match v, fuel with
    | c :: rest, S fuel =>
        match get c b with Some tail => reduce b fuel (rest ⊕ tail) | None => c :: scan rest end
    | _, _ => v
    end.

Definition remainder (s : span) (v : vector) : vector := reduce (basis s) (rank s) v.
Definition spans (s : span) (v : vector) : bool := is_empty (remainder s v).

Definition extend (s : span) (v : vector) : span :=
  match remainder s v with
  | [] => s
  | c :: tail => {| rank := S (rank s); basis := set c tail (basis s) |}
  end.

Definition vanishes (g : column -> bool) (s : span) : Prop :=
  every (fun c tail => odd g tail = g c) (basis s).

Lemma odd_remainder g s v : vanishes g s -> odd g (remainder s v) = odd g v.
Proof.
  intros V. unfold remainder. induction (rank s) as [|n IH] in v |- *; [now destruct v|].
  induction v as [|c v IHv]; simpl; auto. destruct (get c _) eqn:G.
  - now rewrite IH, odd_xor, (V _ _ G), xorb_comm.
  - simpl. f_equal. apply IHv.
Qed.

Lemma spans_even g s v : vanishes g s -> spans s v = true -> odd g v = false.
Proof.
  unfold spans. intros V. rewrite <- (odd_remainder g s v V). now destruct (remainder s v).
Qed.

Lemma vanishes_extend g s v : vanishes g s -> odd g v = false -> vanishes g (extend s v).
Proof.
  intros V. rewrite <- (odd_remainder g s v V). unfold extend. destruct (remainder s v); auto.
  intros E%xorb_eq. now apply every_set.
Qed.
