(** Which symbols the theory gives axioms, and what each does to values. *)

From Xorunify Require Export Bags Powers.
Local Open Scope Z_scope.

Inductive operation := Raises (sign : Z) | Multiplies (sign : Z) | Unit | Unites.

Definition of_powers := [("exp", Raises 1); ("root", Raises (-1))]%string.
Definition of_products :=
  [("mult", Multiplies 1); ("recip", Multiplies (-1)); ("one", Unit)]%string.

Fixpoint listed_role (f : string) (l : list (string * operation)) : option operation :=
  match l with [] => None | (g, o) :: rest => if String.eqb f g then Some o
  else listed_role f rest end.

Definition takes_arguments (o : operation) (arity : nat) : bool :=
  match o, arity with
  | Raises _, 2%nat | Multiplies 1, S (S _) | Multiplies (-1), 1%nat | Unit, O | Unites, S (S _) =>
      true
  | _, _ => false
  end.

Definition perform {T : theory} (o : operation) (f : string) (vs : list value) : value :=
  match o, vs with
  | Raises n, [b; k] => raise b k n
  | Multiplies n, _ => multiplied n vs
  | Unites, _ :: _ => united f vs
  | _, _ => multiplied 1 []
  end.

Section Operations.
  Context {T : theory}.

  Definition has_powers : bool := exponentiation T || diffie_hellman T.

  Definition own_role (f : string) : option operation :=
    listed_role f ((if has_powers then of_powers else []) ++
                   (if diffie_hellman T then of_products else [])).

  Definition role (f : string) : option operation :=
    match own_role f with
    | None => if existsb (String.eqb f) (ac T) then Some Unites else None
    | own => own
    end.

  (** With another number of arguments, a symbol is free. *)
  Definition operation_of (f : string) (arity : nat) : option operation :=
    match role f with Some o => if takes_arguments o arity then Some o else None | None => None end.

  (** No symbol has the axioms of two theories. *)
  Definition theories_apart : bool :=
    negb (exponentiation T && diffie_hellman T) && forallb (fun f => is_none (own_role f)) (ac T).

  Lemma no_role f n : role f = None -> operation_of f n = None.
  Proof. unfold operation_of. now intros ->. Qed.

  Lemma operation_some f n o :
    operation_of f n = Some o -> role f = Some o /\ takes_arguments o n = true.
  Proof.
    unfold operation_of. destruct (role f) as [p|]; [|easy].
    destruct (takes_arguments p n) eqn:E; [|easy]. now intros [= <-].
  Qed.

  Lemma role_cases f o :
    role f = Some o ->
    has_powers = true /\ In (f, o) of_powers \/ diffie_hellman T = true /\ In (f, o) of_products \/
    o = Unites /\ In f (ac T).
  Proof.
    assert (Listed : forall l, listed_role f l = Some o -> In (f, o) l).
    { induction l as [|[g p] l IH]; simpl; [easy|].
      destruct (String.eqb_spec f g) as [<-|]; auto. intros [= <-]. auto. }
    unfold role. destruct (own_role f) eqn:Own.
    - intros [= ->]. apply Listed, in_app_iff in Own as [I|I].
      + destruct has_powers; [auto | easy].
      + destruct (diffie_hellman T); [auto | easy].
    - destruct (existsb _ _) eqn:E; [|easy]. intros [= <-].
      apply existsb_exists in E as (g & I & <-%String.eqb_eq). auto.
  Qed.

  Lemma role_of_ac f : theories_apart = true -> In f (ac T) -> role f = Some Unites.
  Proof.
    intros [_ Apart]%andb_true_iff I. apply (forallb_in _ _ f) in Apart; auto. unfold role.
    simpl in Apart. destruct (own_role f); [easy|].
    now rewrite (proj2 (existsb_exists _ _)) by eauto using String.eqb_refl.
  Qed.

  Lemma role_of_power f o : has_powers = true -> In (f, o) of_powers -> role f = Some o.
  Proof. unfold role, own_role. now intros -> [[= <- <-]|[[= <- <-]|[]]]. Qed.

  Lemma group_has_powers : diffie_hellman T = true -> has_powers = true.
  Proof. unfold has_powers. intros ->. apply orb_true_r. Qed.

  Lemma role_of_product f o : diffie_hellman T = true -> In (f, o) of_products -> role f = Some o.
  Proof.
    unfold role, own_role. intros G. rewrite group_has_powers, G by easy.
    now intros [[= <- <-]|[[= <- <-]|[[= <- <-]|[]]]].
  Qed.

  Lemma normal_perform `{irreducibility} o f vs : Forall normal vs -> normal (perform o f vs).
  Proof.
    intros N. destruct o; simpl; auto with normal.
    - destruct N as [|? ? ? [|? ? ? [|]]]; auto with normal.
    - destruct vs; auto with normal.
  Qed.
End Operations.
