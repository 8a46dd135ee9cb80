(** The first state: a column for each subterm of the problem, and a row for each equation. *)

From Xorunify Require Export Leaves.

(** A row of the table of terms. Arguments are the columns of earlier rows. *)
Inductive row :=
| VarRow (x : variable)
| ConstRow (name : string) (s : sort)
| XorRow (summands : list column)
| InvRow (key : column)
| AppRow (symbol : string) (arguments : list column).

Definition earlier (read : table twofold) (c : column) : result twofold :=
  found (get c read) "a term is used before its row".

(** inv(inv(t)) is no atom: it has the vector of t. *)
Definition lone_inverse (st : state) (v : vector) : option vector :=
  match v with
  | [c] => match get c (atoms st) with Some (Inverted key, _) => Some key | _ => None end
  | _ => None
  end.

Section First.
  Context {T : theory}.

  Definition applied (c : column) (f : string) (vs : list vector) : fact :=
    match operation_of f (length vs), vs with
    | None, _ => Atom c (Applied f vs) (is_empty (rules_of f))
    | Some (Raises sign), [from; factor] => Link c from factor sign
    | Some Unites, _ => Atom c (Bagged f vs) true
    | Some (Multiplies sign), _ => naming c (map (fun v => (v, sign)) vs)
    | _, _ => naming c []
    end.

  (** The row's vector and term, and what is known of its column. *)
  Definition read_row (st : state) (read : table twofold) (c : column) (r : row)
      : result (twofold * list fact) :=
    match r with
    | VarRow (name, None) => Ok ([c], Var (name, None), [Stands c (name, None)])
    | VarRow (name, Some s) =>
        Ok ([c], Var (name, Some s), [Stands c (name, Some s); Atom c (Sorted false name s) true])
    | ConstRow name s => Ok ([c], Const name s, [Atom c (Sorted true name s) true])
    | XorRow cs => do parts <- traverse (earlier read) cs; Ok (joined parts, [])
    | InvRow key =>
        do (v, t) <- earlier read key;
        Ok match lone_inverse st v with
           | Some inside => (inside, Inv t, [])
           | None => ([c], Inv t, [Atom c (Inverted v) false])
           end
    | AppRow f cs =>
        do parts <- traverse (earlier read) cs;
        Ok ([c], App f (map snd parts), [applied c f (map fst parts)])
    end.

  Fixpoint read_rows (st : state) (read : table twofold) (rs : list (column * row))
      : result (state * table twofold) :=
    match rs with
    | [] => Ok (st, read)
    | (c, r) :: rest =>
        require has_value (columns st) c && is_none (get c read) else "a row is out of place";
        do (a, learnt) <- read_row st read c r;
        read_rows (fold_left assume learnt st) (set c a read) rest
    end.

  Definition first_state (P : problem) (size : N) (rs : list (column * row))
    (sides : list (column * column)) :=
    do (st, read) <- read_rows (blank {| old := size; added_columns := empty |}) empty rs;
    let both '(i, j) := do a <- earlier read i; do b <- earlier read j; Ok (a, b) in
    do pairs <- traverse both sides;
    require list_eq_dec same_equation (map (fun '(a, b) => (snd a, snd b)) pairs) (equations P)
    else "the table of terms is about another problem";
    Ok (fold_left assume (map (fun '(a, b) => Row (fst a ⊕ fst b)) pairs) st).

  Context {C : Convergent} (ρ : valuation) (Nρ : all_normal ρ).
  Hypothesis Sorted : forall name s, sort_of_value (ρ (name, Some s)) = Some s.

  Lemma earlier_twins ν read cs parts :
    every (fun _ => twins ν ρ) read -> traverse (earlier read) cs = Ok parts ->
    Forall (twins ν ρ) parts.
  Proof. intros Read Each. apply (traverse_all _ _ _ _ Each). intros c a G%found_some. eauto. Qed.

  Lemma applied_holds ν c f vs :
    all_normal ν -> ν c = apply f (map (sum ν) vs) -> holds ρ ν (applied c f vs).
  Proof.
    intros N E. unfold applied. pose proof E as Applies. unfold apply in E. rewrite map_length in E.
    assert (Product : forall sign us, ν c = multiplied sign (map (sum ν) us) ->
                                      holds ρ ν (naming c (map (fun v => (v, sign)) us))).
    { intros sign us Value. apply (naming_holds N); auto. rewrite Value.
      unfold multiplied, product_of, alike_times. now rewrite !map_map. }
    destruct (operation_of f _) as [o|] eqn:O.
    - apply operation_some in O as [Role Arity].
      destruct o; [| now apply Product | now apply (Product 1%Z []) |].
      + now destruct vs as [|? [|? [|]]].
      + destruct vs as [|? [|]]; try easy. split; [easy|]. split; [simpl; lia | easy].
    - split; auto. intros Free. rewrite Applies.
      apply apply_irreducible, constructor_irreducible; now rewrite ?map_length.
  Qed.

  Lemma read_row_sound ν st read c r a learnt :
    read_row st read c r = Ok (a, learnt) -> satisfies ρ ν st -> every (fun _ => twins ν ρ) read ->
    ν c = eval ρ (snd a) -> twins ν ρ a /\ Forall (holds ρ ν) learnt.
  Proof.
    intros H S Read E. pose proof (normal_columns S) as N.
    assert (Own : forall t, ν c = eval ρ t -> twins ν ρ ([c], t)).
    { intros t Same. unfold twins; simpl. now rewrite sum_single. }
    destruct r as [[name [s|]]|name s|cs|key|f cs]; unfold read_row in H.
    1-3: injection H as <- <-; repeat constructor; auto; rewrite E; simpl; auto.
    - step H as parts Each. injection H as <- <-. eauto using joined_twins, earlier_twins.
    - step H as [v t] G. apply Read in G. unfold twins in G; simpl in G.
      destruct (lone_inverse st v) as [inside|] eqn:Lone; injection H as <- <-; simpl in E.
      + split; auto. unfold lone_inverse in Lone. destruct v as [|d [|]]; try easy.
        destruct (get d _) as [[[] rigid]|] eqn:A; try easy. injection Lone as ->.
        apply (atom_holds S) in A as [A _]. unfold twins; simpl.
        rewrite G, sum_single, A, inverse_inverse; auto with normal.
      + repeat constructor; auto; congruence.
    - step H as parts Each. injection H as <- <-. split; auto. constructor; auto. simpl in E.
      replace (map (eval ρ) (map snd parts)) with (map (sum ν) (map fst parts)) in E.
      2:{ rewrite !map_map. apply map_ext_Forall. eapply Forall_impl, earlier_twins; eauto. }
      now apply applied_holds.
  Qed.

  (** Each column that has been read has the value of its term. *)
  Let fits (ν : column -> value) (read : table twofold) :=
    every (fun c a => ν c = eval ρ (snd a)) read.

  Let sound (st : state) (read : table twofold) :=
    every (fun c _ => has_value (columns st) c = true) read /\
    forall ν, all_normal ν -> fits ν read -> satisfies ρ ν st /\ every (fun _ => twins ν ρ) read.

  Lemma read_rows_sound rs : forall st read st' read',
    read_rows st read rs = Ok (st', read') -> sound st read -> sound st' read'.
  Proof.
    induction rs as [|[c r] rs IH]; simpl; intros st read st' read' H; [now injection H as <- <-|].
    given H as Place. step H as [a learnt] R. apply andb_true_iff in Place as [Valued New].
    intros [Old Sound]. apply (IH _ _ _ _ H). split; [rewrite columns_all; now apply every_set|].
    intros ν N Fits. destruct (Sound ν N) as [S Read].
    - intros d b G. apply Fits. rewrite get_set. destruct (N.eqb_spec d c) as [->|]; auto.
      now rewrite G in New.
    - destruct (read_row_sound ν _ _ _ _ _ _ R S Read); auto using satisfies_all, every_set.
      apply Fits. now rewrite get_set, N.eqb_refl.
  Qed.

  Theorem first_state_solved P size rs sides st :
    first_state P size rs sides = Ok st ->
    (forall s t, In (s, t) (equations P) -> eval ρ s = eval ρ t) -> exists ν, solves ρ ν st.
  Proof.
    unfold first_state. intros H Solved. step H as [st' read] R. step H as pairs Each.
    destruct (list_eq_dec _ _ _) as [Same|]; [|easy]. injection H as <-.
    apply read_rows_sound in R as [Valued Sound]; [|split; auto using every_empty, satisfies_blank].
    exists (fun c => eval ρ (snd (default ([], Zero) (get c read)))).
    split; [intro; auto with normal|]. rewrite columns_all. intros ν N Agree.
    destruct (Sound ν N) as [S Read]; [intros c a G; rewrite Agree by eauto; now rewrite G|].
    apply satisfies_all, Forall_map, Forall_forall; auto. intros [a b] I.
    assert (Twins : Forall (fun '(a, b) => twins ν ρ a /\ twins ν ρ b) pairs).
    { apply (traverse_all _ _ _ _ Each). intros [i j] p H. step H as a' A. step H as b' B.
      injection H as <-. eauto. }
    destruct (Forall_in _ _ _ Twins I) as [A B]. apply difference_zero; auto.
    rewrite <- A, <- B. apply Solved. rewrite <- Same. apply in_map_iff. now exists (a, b).
  Qed.
End First.
