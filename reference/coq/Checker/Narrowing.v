(** The rules for a symbol that heads rewrite rules. Applied to normal forms it is a normal form, or
    else one of its left sides matches it. *)

From Xorunify Require Export Heads.

Inductive on_rules :=
| Narrow (atom : column) (kept : N) (instances : list (list column * N))
| Redex (atom : column) (which : N) (vectors : list vector).

(** Each subterm once, from left to right, arguments first. *)
Definition parts_of (ts : list term) : list term :=
  rev (nodup same_term (rev (flat_map subterms ts))).

(** What stands in the list where the term stands among the parts. *)
Fixpoint placed {A} (none : A) (parts : list term) (l : list A) (t : term) : A :=
  match parts, l with
  | p :: parts, a :: l => if same_term t p then a else placed none parts l t
  | _, _ => none
  end.

(** What a left side matches lies in a normal form, and so is rigid. But inv(x) matches anything. *)
Definition as_atom (column_of : term -> column) (part : term) : list fact :=
  match part with
  | App f ts => [Atom (column_of part) (Applied f (map (fun t => [column_of t]) ts)) true]
  | Inv t => [Atom (column_of part) (Inverted [column_of t]) false]
  | _ => []
  end.

(** The atom's arguments are those of the left side, and the atom is the right side. *)
Definition rewritten (c : column) (vs : list vector) (instance : equation * (list column * N)) :=
  let '((l, r), (new, next)) := instance in
  let parts := parts_of (arguments l ++ [r]) in
  require length new =? length parts else "there must be a column for each subterm";
  let column_of := placed 0%N parts new in
  let sides := combine ([c] :: vs) (map (fun t => [column_of t]) (r :: arguments l)) in
  let equalities := map Row (map (fun '(u, v) => u ⊕ v) sides) in
  Ok (Build_branch new (flat_map (as_atom column_of) parts ++ equalities) next).

(** Whether atoms spell out the term, each with the vectors below it as its arguments. *)
Definition spelled (st : state) (vector_of : term -> vector) : term -> bool :=
  fix spelled t :=
    match t, match vector_of t with [c] => get c (atoms st) | _ => None end with
    | Var _, _ => true
    | Inv s, Some (Inverted key, _) => provably_equal st key (vector_of s) && spelled s
    | App f ts, Some (Applied g vs, true) =>
        eqb f g && (length vs =? length ts) && forallb spelled ts &&
        forallb (follows st) (map (fun '(u, v) => u ⊕ v) (combine vs (map vector_of ts)))
    | _, _ => false
    end.

Section Narrowing.
  Context {T : theory}.

  Definition destructor (st : state) (c : column) : result (string * list vector) :=
    do (a, _) <- atom_at st c;
    match a with
    | Applied f vs =>
        require negb (is_empty (rules_of f)) else "no rule has the atom's symbol on top";
        Ok (f, vs)
    | _ => Fail "no rule has the atom's symbol on top"
    end.

  Definition narrowing_rule (st : state) (node : on_rules) : result (list branch) :=
    match node with
    | Narrow c kept instances =>
        do (f, vs) <- destructor st c;
        require length instances =? length (rules_of f) else "there must be a case for each rule";
        require within (columns st) ([c] :: vs) else "a column has no value yet";
        do bs <- traverse (rewritten c vs) (combine (rules_of f) instances);
        Ok (knowing [Atom c (Applied f vs) true] kept :: bs)
    | Redex c which vectors =>
        do (f, _) <- destructor st c;
        do (l, _) <- found (get which (numbered (rules_of f))) "there is no such rule";
        require length vectors =? length (parts_of [l])
        else "there must be a vector for each subterm";
        require spelled st (placed [] (parts_of [l]) vectors) l
        else "rigid atoms do not spell out the left side";
        Ok []
    end.

  Context {C : Convergent} {ρ : valuation} {ν : column -> value} {st : state}
    (S : satisfies ρ ν st).

  Let N := normal_columns S.

  Lemma in_parts_of ts q : In q (parts_of ts) <-> In q (flat_map subterms ts).
  Proof. unfold parts_of. now rewrite <- in_rev, nodup_In, <- in_rev. Qed.

  Lemma placed_value {A} (none : A) (g : A -> value) h parts : forall l t,
    map g l = map h parts -> In t parts -> g (placed none parts l t) = h t.
  Proof.
    induction parts as [|p parts IH]; intros [|a l] t; try easy. simpl. intros [= First Rest] I.
    destruct (same_term t p) as [->|]; auto. apply IH; intuition congruence.
  Qed.

  Lemma equal_rows ν' us : forall vs,
    all_normal ν' -> map (sum ν') us = map (sum ν') vs ->
    Forall (holds ρ ν') (map Row (map (fun '(u, v) => u ⊕ v) (combine us vs))).
  Proof.
    induction us; intros [|] N'; simpl; auto. intros [= First Rest].
    constructor; auto. now apply difference_zero.
  Qed.

  Lemma rewritten_sound c vs f ps r σ instance b :
    rewritten c vs (App f ps, r, instance) = Ok b -> within (columns st) ([c] :: vs) = true ->
    In (App f ps, r) (rules T) -> all_normal σ ->
    map (plain σ) (r :: ps) = map (sum ν) ([c] :: vs) -> takes ρ ν st b.
  Proof.
    destruct instance as [new next]. unfold rewritten. cbn [arguments].
    set (parts := parts_of (ps ++ [r])).
    set (column_of := placed 0%N parts new). intros H W I Nσ Match.
    given H as L. apply Nat.eqb_eq in L.
    apply (f_equal (fun r => match r with Ok b => b | _ => b end)) in H as <-.
    assert (Normal : forall q, In q parts -> normal (plain σ q)).
    { intros q Q%in_parts_of. rewrite flat_map_app in Q. simpl in Q. rewrite app_nil_r in Q.
      apply (normal_in_rule σ f ps r); auto. injection Match as _ ->.
      apply Forall_map, Forall_forall. auto with normal. }
    exists (map (plain σ) parts). cbn [fresh facts]. rewrite map_length, Forall_map, Forall_forall.
    split; [easy|]. split; [easy|]. intros ν' N' Agree New _.
    assert (Value : forall q, In q parts -> ν' (column_of q) = plain σ q)
      by (intros; now apply placed_value).
    assert (Values : forall ts, incl ts parts ->
              map (sum ν') (map (fun t => [column_of t]) ts) = map (plain σ) ts).
    { intros ts Among. rewrite map_map. apply map_ext_in. intros. rewrite sum_single; auto. }
    apply Forall_app. split.
    - apply Forall_flat_map, Forall_forall. intros q Q.
      assert (Below : incl (arguments q) parts).
      { apply in_parts_of, in_flat_map in Q as (t & ? & ?). intros a ?.
        apply in_parts_of, in_flat_map.
        eauto using subterms_closed. }
      apply Values in Below. destruct q; simpl in *; auto; (constructor; [|constructor]); simpl.
      + rewrite Value by easy. split; [simpl; f_equal | easy]. symmetry.
        exact (f_equal (hd zero) Below).
      + rewrite Below, Value by easy. split; auto. symmetry. apply apply_irreducible, (Normal _ Q).
    - apply equal_rows; auto. rewrite Values, (sums_agree _ _ _ _ Agree W); auto.
      intros t J. apply in_parts_of, in_flat_map. exists t. rewrite in_app_iff.
      simpl in *. intuition auto using subterm_itself.
  Qed.

  Lemma spelled_sound vector_of t :
    spelled st vector_of t = true ->
    plain (fun x => sum ν (vector_of (Var x))) t = sum ν (vector_of t).
  Proof.
    induction t as [| | | |t IH|f ts IH] using term_induction; try easy; simpl.
    all: lazymatch goal with |- _ -> _ = sum ν ?v => destruct v as [|c [|]]; try easy end.
    all: destruct (get c _) as [[[] rigid]|] eqn:A; try easy.
    all: apply (atom_holds S) in A as [E Rigid]; rewrite sum_single by easy.
    - intros [Key%(provably_equal_sound S) ->%IH]%andb_true_iff. congruence.
    - destruct rigid; [|easy]. rewrite !andb_true_iff, !forallb_forall.
      intros [[[<-%eqb_true L%Nat.eqb_eq] Spelled] Follow]. rewrite Rigid by easy. f_equal.
      transitivity (map (sum ν) (map vector_of ts)); [rewrite map_map; auto using map_ext_in|].
      symmetry. apply (argument_differences S); [now rewrite map_length|].
      apply Forall_forall. auto using (follows_zero S).
  Qed.

  Lemma destructor_sound c f vs :
    destructor st c = Ok (f, vs) ->
    ν c = default (Free f (map (sum ν) vs)) (reduct f (map (sum ν) vs)) /\
    ν c = apply f (map (sum ν) vs).
  Proof.
    unfold destructor. intros H. step H as [a rigid] A. destruct a; try easy. given H as Some.
    injection H as -> ->. apply (atom_holds S) in A as [-> _]. split; auto.
    destruct (rules_of f) as [|[l r] rest] eqn:R; [easy|].
    assert (I : In (l, r) (rules_of f)) by (rewrite R; now left).
    apply in_rules_of in I as (I & ps & ->).
    destruct (rule_shape _ _ I) as (_ & _ & _ & [F _]%andb_true_iff & _).
    unfold apply. rewrite no_role; auto. now destruct (role f).
  Qed.

  Theorem narrowing_rule_sound node bs : narrowing_rule st node = Ok bs -> takes_one ρ ν st bs.
  Proof.
    destruct node as [c kept instances|c which vectors]; unfold narrowing_rule; intros H;
      step H as [f vs] D.
    - given H as L. given H as W. step H as branches Each. injection H as <-.
      apply destructor_sound in D as [D Applies].
      destruct (reduct f _) as [v|] eqn:R; [right | left].
      + apply reduct_sound in R as (ps & r & σ & I & Nσ & Left & Right);
          [|apply Forall_map, Forall_forall; auto with normal].
        destruct (in_combine (App f ps, r) (rules_of f) instances) as [instance J];
          [apply in_rules_of; eauto | now apply Nat.eqb_eq |].
        destruct (traverse_forward _ _ _ _ Each J) as (b & B & K). apply Exists_exists. exists b.
        split; auto. apply (rewritten_sound _ _ _ _ _ σ _ _ B); auto.
        simpl in *. rewrite sum_single by easy. congruence.
      + apply takes_knowing. now repeat constructor.
    - step H as [l r] G. given H as L. given H as Spelled.
      apply numbered_in, in_rules_of in G as [I _]. apply spelled_sound in Spelled.
      set (σ := fun x => sum ν _) in Spelled.
      destruct (left_side_reducible σ l r); [intro; unfold σ | | rewrite Spelled]; auto with normal.
  Qed.
End Narrowing.
