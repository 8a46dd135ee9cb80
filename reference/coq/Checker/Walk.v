(** Each solution of some linear equations in natural numbers is a sum of listed ones, if a walk
    from the units meets no other. A vector is a list of unknowns, with repeats. *)

From Xorunify Require Export Parts.
Local Open Scope Z_scope.

Fixpoint without (j : nat) (v : part) : option part :=
  match v with
  | [] => None
  | i :: rest => if Nat.eqb i j then Some rest else option_map (cons i) (without j rest)
  end.

Fixpoint is_below (s v : part) : bool :=
  match s with
  | [] => true
  | j :: s => match without j v with Some rest => is_below s rest | None => false end
  end.

Lemma is_below_sound s : forall v, is_below s v = true -> exists rest, Permutation v (s ++ rest).
Proof.
  assert (Without : forall j v rest, without j v = Some rest -> Permutation v (j :: rest)).
  { induction v as [|i v IH]; simpl; [easy|]. intros rest.
    destruct (Nat.eqb_spec i j) as [->|]; [now intros [= <-]|].
    destruct (without j v); [intros [= <-] | easy]. now rewrite IH, perm_swap. }
  induction s as [|j s IH]; simpl; [eauto|]. intros v.
  destruct (without j v) eqn:W; [intros [rest R]%IH | easy].
  exists rest. now rewrite (Without _ _ _ W), R.
Qed.

Fixpoint inserted (j : nat) (v : part) : part :=
  match v with i :: rest => if Nat.ltb i j then i :: inserted j rest else j :: v | [] => [j] end.

Lemma inserted_permuted j v : Permutation (inserted j v) (j :: v).
Proof.
  induction v as [|i v IH]; simpl; auto. destruct (Nat.ltb i j); now rewrite ?IH, 1?perm_swap.
Qed.

Section Walk.
  (** [together] says whether one vector can have both unknowns, or one twice. *)
  Variables (most_levels n : nat) (equations : list (nat -> Z)) (together : nat -> nat -> bool)
    (listed : list part).

  Definition is_solved_by (v : part) : bool := forallb (fun row => sum_of row v =? 0) equations.

  Definition onward (first : nat) (v : part) : result (list part) :=
    if existsb (fun s => is_below s v) listed then Ok [] else
    require negb (is_solved_by v) else "a solution is missing";
    let defect := map (fun row => (row, sum_of row v)) equations in
    let units := filter (fun j => forallb (together j) v) (seq first (n - first)) in
    let opposed '(row, d) := (d =? 0) || existsb (fun j => d * row j <? 0) units in
    let towards j := sum_of (fun '(row, d) => d * row j) defect <? 0 in
    Ok (if forallb opposed defect then map (fun j => inserted j v) (filter towards units) else []).

  Fixpoint levels (fuel first : nat) (level : list part) : result unit :=
    match level, fuel with
    | [], _ => Ok tt
    | _, O => Fail "the walk has too many levels"
    | _, S fuel =>
        do next <- traverse (onward first) level;
        levels fuel first (nodup same_part (concat next))
    end.

  Definition all_listed : result (list unit) :=
    require forallb (fun s => negb (is_empty s) && is_solved_by s) listed
    else "a listed vector does not solve the equations";
    traverse (fun first => levels most_levels first [[first]]) (seq 0 n).

  Definition admissible (c : part) : Prop :=
    (forall row, In row equations -> sum_of row c = 0) /\ (forall j, In j c -> (j < n)%nat) /\
    forall i j rest, Permutation c (i :: j :: rest) -> together i j = true.

  Let reaches (c : part) := exists s rest, In s listed /\ Permutation c (s ++ rest).

  Lemma is_solved_by_sound v :
    is_solved_by v = true <-> forall row, In row equations -> sum_of row v = 0.
  Proof. unfold is_solved_by. rewrite forallb_forall. now setoid_rewrite Z.eqb_eq. Qed.

  (** What is left of c has the opposite defect. So its scalar product with that of v is
      negative. *)
  Lemma scalar_product (v rest : part) (l : list (nat -> Z)) :
    (forall row, In row l -> sum_of row rest = - sum_of row v) ->
    let product := sum_of (fun j => sum_of (fun '(row, d) => d * row j)
                                           (map (fun row => (row, sum_of row v)) l)) rest in
    product <= 0 /\ (forallb (fun row => sum_of row v =? 0) l = false -> product < 0).
  Proof.
    assert (Plus : forall g h : nat -> Z, sum_of (fun j => g j + h j) rest = sum_of g rest + sum_of
        h rest)
      by (clear; induction rest; simpl; intros; rewrite ?IHrest; lia).
    induction l as [|row l IH]; simpl; intros Opposite; [now rewrite sum_of_zeros|].
    destruct IH as [? ?]; auto. rewrite Plus, sum_of_times, Opposite by auto.
    destruct (Z.eqb_spec (sum_of row v) 0); simpl; intuition nia.
  Qed.

  Section From.
    Variables (c : part) (Admissible : admissible c) (first : nat).
    Hypothesis First : forall j, In j c -> (first <= j)%nat.

    Lemma onward_sound v rest next :
      onward first v = Ok next -> Permutation c (v ++ rest) ->
      reaches c \/ exists w rest, In w next /\ Permutation c (w ++ rest).
    Proof.
      destruct Admissible as (Solves & Bounded & Together). unfold onward. intros H P.
      destruct (existsb _ listed) eqn:Stop; [left | right].
      { apply existsb_exists in Stop as (s & I & [more M]%is_below_sound).
        exists s, (more ++ rest). now rewrite P, M, app_assoc. }
      given H as Defect. apply negb_true_iff in Defect. set (units := filter _ (seq _ _)) in H.
      assert (Opposite : forall row, In row equations -> sum_of row rest = - sum_of row v).
      { intros row E%Solves. rewrite (sum_of_permuted _ _ _ P), sum_of_app in E. lia. }
      assert (Units : forall j, In j rest -> In j units /\ exists left, Permutation c
          (j :: v ++ left)).
      { intros j (a & b & ->)%in_split. rewrite <- !Permutation_middle in P. split; [|eauto].
        apply filter_In. split.
        - apply in_seq. assert (I : In j c) by (rewrite P; now left).
          specialize (First j I). specialize (Bounded j I). lia.
        - apply forallb_forall. intros i (x & y & ->)%in_split.
          rewrite <- (Permutation_middle x) in P. eapply Together, P. }
      rewrite (proj2 (forallb_forall _ _)) in H.
      - injection H as <-. apply (scalar_product v rest) in Defect; auto.
        apply sum_of_negative in Defect as (j & J & Towards%Z.ltb_lt).
        destruct (Units j J) as [U [left L]].
        exists (inserted j v), left. split; [|now rewrite inserted_permuted].
        now apply (in_map (fun j => inserted j v)), filter_In.
      - intros ? (row & <- & I%Opposite)%in_map_iff. destruct (Z.eqb_spec (sum_of row v) 0); auto.
        destruct (sum_of_negative (fun j => sum_of row v * row j) rest) as (j & J & L%Z.ltb_lt).
        + rewrite sum_of_times. nia.
        + apply existsb_exists. exists j. split; auto. now apply Units.
    Qed.

    Lemma levels_sound fuel u : forall level v rest,
      levels fuel first level = Ok u -> In v level -> Permutation c (v ++ rest) -> reaches c.
    Proof.
      induction fuel as [|fuel IH]; intros [|w level] v rest H I P; try easy.
      cbn [levels] in H. step H as next Each.
      destruct (traverse_forward _ _ _ _ Each I) as (own & On & Own).
      destruct (onward_sound _ _ _ On P) as [|(w' & rest' & ? & ?)]; auto.
      apply (IH _ w' rest' H); auto. apply nodup_In, in_concat. eauto.
    Qed.
  End From.

  Theorem all_listed_sound u :
    all_listed = Ok u -> forall c, admissible c ->
    exists ss, incl ss listed /\ Permutation c (concat ss).
  Proof.
    unfold all_listed. intros H. given H as Solutions.
    refine (induction_ltof1 _ (@length nat) _ _). intros c IH A.
    destruct (is_empty c) eqn:Empty; [destruct c; [now exists [] | easy]|].
    destruct (extreme le c Nat.le_ge_cases Nat.le_trans Empty) as (first & I & First).
    pose proof A as (Solves & Bounded & Together).
    destruct (traverse_forward _ _ _ first H) as (done & Walked & _).
    { apply in_seq. apply Bounded in I. lia. }
    apply in_split in I as (a & b & E).
    destruct (levels_sound c A first First _ _ _ [first] (a ++ b) Walked) as (s & rest & S & P).
    { now left. } { now rewrite E, <- Permutation_middle. }
    destruct (andb_prop _ _ (forallb_in _ _ _ Solutions S)) as [Nonzero Solved].
    destruct (IH rest) as (ss & ? & R).
    - unfold ltof. rewrite (Permutation_length P), app_length. destruct s; [easy | simpl; lia].
    - split; [|split].
      + intros row I. apply (proj1 (is_solved_by_sound s)) with (row := row) in Solved; auto.
        apply Solves in I. rewrite (sum_of_permuted _ _ _ P), sum_of_app in I. lia.
      + intros j I. apply Bounded. rewrite P. auto using in_or_app.
      + intros i j left L. apply (Together i j (left ++ s)). now rewrite P, Permutation_app_comm, L.
    - exists (s :: ss). split; [now apply incl_cons | simpl; now rewrite P, R].
  Qed.
End Walk.
