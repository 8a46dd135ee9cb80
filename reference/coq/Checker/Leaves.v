(** A leaf writes a term for each variable of the problem, so that each solution of its state is an
    instance of those terms. *)

From Xorunify Require Export Completeness Paths Relations.

(** Of earlier definitions, by position. *)
Definition summation := list N.

Inductive definition :=
| Param (x : variable) (v : vector)
| Application (atom : column) (arguments : list summation)
| Raising (p : path) (arguments : list summation) (exponents : list Z)
| Multiplying (v : vector) (arguments : list summation) (exponents : list Z) (multiple : Z)
  (u : uses).

Record leaf := { definitions : list definition; values : list (variable * summation) }.

(** A vector, and a term with the same value. *)
Notation twofold := (vector * term)%type (only parsing).

Definition joined : list twofold -> twofold :=
  balanced (fun a b => (fst a ⊕ fst b, Xor (snd a) (snd b))) ([], Zero).

Definition summed (defined : table twofold) (s : summation) : result twofold :=
  do parts <- traverse (fun i => found (get i defined) "a definition is used too early") s;
  Ok (joined parts).

Definition term_for (st : state) (defined : table twofold) (wanted : vector * summation)
    : result term :=
  do (v, t) <- summed defined (snd wanted);
  require provably_equal st v (fst wanted) else "a sum of definitions does not follow";
  Ok t.

Definition application (st : state) (defined : table twofold) (c : column) (sums : list summation)
    : result term :=
  do (a, _) <- atom_at st c;
  require length sums =? length (arguments_of a) else "the arguments do not fit";
  do ts <- traverse (term_for st defined) (combine (arguments_of a) sums);
  match a, ts with
  | Sorted constant name s, _ => Ok (sorted_name constant name s)
  | (Applied f _ | Bagged f _), _ => Ok (App f ts)
  | Inverted _, [t] => Ok (Inv t)
  | _, _ => Fail "the arguments do not fit"
  end.

Section Leaves.
  Context {T : theory}.

  (** The end of the path, from its start and the factors of its offset. *)
  Definition raising (st : state) (p : path) (parts : list twofold) (exponents : list Z) :=
    match parts with
    | [] => Fail "there must be a base"
    | (from, t) :: factors =>
        require has_powers else "the theory has no powers";
        require length exponents =? length factors else "there must be an exponent for each factor";
        require (fold_right (fun n => Z.add (Z.abs n)) 0 exponents <=? Z.of_nat (length p))%Z
        else "the exponents exceed the path";
        let powers := combine factors exponents in
        do (start, finish) <- ends st p (map (fun '(k, n) => (fst k, n)) powers);
        require provably_equal st start from else "the base is not the start of the path";
        Ok (finish, fold_right (fun '(k, n) => raised (snd k) n) t powers)
    end.

  Definition factor_copies (k : twofold * Z) : list term :=
    repeat (if (0 <? snd k)%Z then snd (fst k) else recip (snd (fst k))) (Z.abs_nat (snd k)).

  (** The vector is the product of the parts, if that holds for some multiple of all exponents. *)
  Definition multiplying (st : state) (v : vector) (parts : list twofold) exponents multiple u :=
    require diffie_hellman T else "the theory has no products";
    require length exponents =? length parts else "there must be an exponent for each factor";
    require negb (multiple =? 0)%Z else "the multiple is zero";
    let powers := combine parts exponents in
    let d := (v, 1%Z) :: negated (map (fun '(k, n) => (fst k, n)) powers) in
    do _ <- from_relations st (scaled multiple d) u 0;
    Ok (v, App "mult" (one :: one :: flat_map factor_copies powers)).

  Definition define (st : state) (defined : table twofold) (parameters : dictionary vector)
    (d : definition) :=
    match d with
    | Param x v =>
        require is_none (snd x) else "a parameter has a sort";
        require is_none (look_up x parameters) else "two parameters share a name";
        Ok ((v, Var x), enter x v parameters)
    | Application c sums =>
        do t <- application st defined c sums;
        Ok (([c], t), parameters)
    | Raising p sums exponents =>
        do parts <- traverse (summed defined) sums;
        do power <- raising st p parts exponents;
        Ok (power, parameters)
    | Multiplying v sums exponents multiple u =>
        do parts <- traverse (summed defined) sums;
        do product <- multiplying st v parts exponents multiple u;
        Ok (product, parameters)
    end.

  Fixpoint define_all st (n : N) defined parameters (ds : list definition)
      : result (table twofold) :=
    match ds with
    | [] => Ok defined
    | d :: rest =>
        do (new, parameters) <- define st defined parameters d;
        define_all st (N.succ n) (set n new defined) parameters rest
    end.

  Definition terms_at (st : state) (xs : list variable) (l : leaf) : result bindings :=
    do defined <- define_all st 0 empty empty (definitions l);
    let sums := indexed (values l) in
    traverse (fun x =>
      do c <- found (look_up x (unknowns st)) "a variable has no column";
      do s <- found (look_up x sums) "a variable has no value";
      do t <- term_for st defined ([c], s);
      Ok (x, t)) xs.

  Context {C : Convergent}.

  Definition twins (ν : column -> value) (δ : valuation) (a : twofold) : Prop :=
    eval δ (snd a) = sum ν (fst a).

  Lemma joined_twins ν δ l : all_normal ν -> Forall (twins ν δ) l -> twins ν δ (joined l).
  Proof.
    intros N. apply balanced_closed; [easy|]. unfold twins. intros a b A B. simpl.
    now rewrite sum_xor, A, B.
  Qed.

  Lemma eval_raised δ k n t :
    has_powers = true -> all_normal δ ->
    eval δ (raised k n t) = raise (eval δ t) (eval δ k) n.
  Proof.
    intros E Nδ.
    assert (Step : forall n,
               eval δ (raised k (Z.succ n) t) = raise (eval δ (raised k n t)) (eval δ k) 1).
    { intros m. rewrite (equal_same_value _ _ δ (steps_succ (powers_reversible E) k m t) Nδ).
      now apply apply_exp. }
    induction n as [|n IH|n IH] using Z.peano_ind.
    - change (raised k 0 t) with t. by_exponents.
    - rewrite Step, IH. by_exponents.
    - transitivity (raise (eval δ (raised k n t)) (eval δ k) (-1)); [|rewrite IH; by_exponents].
      rewrite <- (Z.succ_pred n) at 2. rewrite Step. by_exponents.
  Qed.

  Context {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st)
    (Nρ : all_normal ρ).

  Let N := normal_columns S.

  (** δ sends each parameter to the value of its vector, and leaves sorted variables to ρ. *)
  Definition chooses (δ : valuation) (parameters : dictionary vector) : Prop :=
    all_normal δ /\ (forall name s, δ (name, Some s) = ρ (name, Some s)) /\
    forall name v, look_up (name, None) parameters = Some v -> δ (name, None) = sum ν v.

  Section Choice.
    Variables (δ : valuation) (Nδ : all_normal δ).
    Hypothesis Sorted : forall name s, δ (name, Some s) = ρ (name, Some s).
    Variables (defined : table twofold) (Defined : every (fun _ => twins ν δ) defined).

    Lemma summed_sound s a : summed defined s = Ok a -> twins ν δ a.
    Proof.
      unfold summed. intros H. step H as parts Each. injection H as <-.
      apply joined_twins, (traverse_all _ _ _ _ Each); auto. intros i b G%found_some. eauto.
    Qed.

    Lemma term_for_sound v s t : term_for st defined (v, s) = Ok t -> eval δ t = sum ν v.
    Proof.
      unfold term_for. simpl. intros H. step H as [u t'] Sum. given H as E. injection H as <-.
      rewrite <- (provably_equal_sound S _ _ E). apply (summed_sound _ _ Sum).
    Qed.

    Lemma application_sound c sums t : application st defined c sums = Ok t -> eval δ t = ν c.
    Proof.
      unfold application. intros H. step H as [a rigid] A. given H as L. step H as ts Each.
      assert (Arguments : map (eval δ) ts = map (sum ν) (arguments_of a)).
      { apply Nat.eqb_eq in L. apply traverse_each in Each. clear A H. revert sums ts L Each.
        induction (arguments_of a); intros [|s sums] ts; try easy; simpl; inversion_clear 2; simpl;
          f_equal; eauto using term_for_sound. }
      apply (atom_holds S) in A. destruct a as [| | | |f vs|]; try easy; simpl in *.
      - destruct A as [-> _]. injection H as <-. destruct constant; [easy | apply Sorted].
      - destruct A as [-> _]. injection H as <-. simpl. congruence.
      - destruct A as [-> _], ts as [|s [|]]; try easy. injection H as <-. simpl in *. congruence.
      - destruct A as (Role & Two & ->). injection H as <-. simpl. rewrite Arguments.
        destruct vs as [|? [|]]; simpl in Two; try lia. now rewrite (apply_role _ _ _ Role).
    Qed.

    Lemma raising_sound p parts exponents a :
      raising st p parts exponents = Ok a -> Forall (twins ν δ) parts -> twins ν δ a.
    Proof.
      destruct parts as [|[from t] factors]; [easy|]. unfold raising.
      intros H [From Factors]%Forall_cons_iff. given H as E. given H as L. given H as Few.
      step H as [start finish] Ends. given H as Start. injection H as <-.
      apply (ends_sound S) in Ends as [B X]. rewrite (provably_equal_sound S _ _ Start) in *.
      unfold twins in *; simpl in *. rewrite <- From in *.
      set (powers := combine factors exponents) in *.
      enough (@shifted T ν (eval δ t)
          (eval δ (fold_right (fun '(k, n) => raised (snd k) n) t powers))
                      (map (fun '(k, n) => (fst k, n)) powers)) as [B' X'].
      { apply same_exponents; auto with normal; [congruence|]. intros k. now rewrite X, X'. }
      clear -Factors E Nδ C. unfold powers, shifted, share, weighed. clear powers. revert exponents.
      induction Factors as [|k factors K _ IH]; intros [|n exponents]; simpl;
        try (split; [easy | lia]).
      rewrite eval_raised, base_raise by auto with normal. destruct (IH exponents) as [B X].
      split; auto. intros j. rewrite exponent_raise, X, K, B by auto with normal. lia.
    Qed.

    Lemma multiplying_sound v parts exponents multiple u a :
      multiplying st v parts exponents multiple u = Ok a -> Forall (twins ν δ) parts -> twins ν δ a.
    Proof.
      unfold multiplying. intros H Parts. given H as G. given H as L. given H as Nonzero.
      step H as done Follows. injection H as <-. unfold twins. cbn [fst snd].
      apply (same_counts None); auto with normal. intros k.
      apply (from_relations_sound S _ _ _ _ k), Z.divide_0_l in Follows. unfold weighed in Follows.
      rewrite total_scaled in Follows. apply negb_true_iff, Z.eqb_neq in Nonzero.
      apply Z.mul_eq_0_r in Follows; auto. cbn [total] in Follows.
      fold (weighed ν (fun v => occurrences v k)) in Follows. rewrite weighed_negated in Follows.
      cbn [interpret map one].
      rewrite apply_mult, apply_one, count_multiplied by auto 6 with normal.
      cbn [sum_of fold_right]. fold (sum_of (fun v => occurrences v k)).
      change (occurrences (multiplied 1 []) k) with 0%Z.
      enough (sum_of (fun v => occurrences v k)
          (map (eval δ) (flat_map factor_copies (combine parts exponents)))
              = weighed ν (fun v => occurrences v k)
                (map (fun '(k, n) => (fst k, n)) (combine parts exponents))) by lia.
      rewrite sum_of_map, sum_of_flat_map. clear -Parts G Nδ C. unfold weighed. revert exponents.
      induction Parts as [|[w t] parts Twins _ IH]; intros [|n exponents]; try easy.
      cbn [combine map total sum_of fold_right]. f_equal; [|apply IH].
      unfold factor_copies, twins in *. cbn [fst snd] in *. rewrite sum_of_repeat, <- Twins.
      destruct (Z.ltb_spec 0 n); [nia|]. cbn [interpret map recip].
      rewrite apply_recip, count_multiplied by auto with normal. cbn [sum_of fold_right].
      rewrite Zabs2Nat.id_abs, Z.abs_neq by easy. lia.
    Qed.
  End Choice.

  Let sound (defined : table twofold) (parameters : dictionary vector) :=
    forall δ, chooses δ parameters -> every (fun _ => twins ν δ) defined.

  Lemma define_sound n defined parameters d new more :
    define st defined parameters d = Ok (new, more) -> sound defined parameters ->
    sound (set n new defined) more.
  Proof.
    intros H Sound δ Chosen.
    destruct d as [[name s] v|c sums|p sums exponents|v sums exponents multiple u];
      unfold define in H.
    - given H as Unsorted. given H as New. injection H as <- <-. destruct s; [easy|].
      destruct Chosen as (Nδ & Sorted & Chosen). apply every_set.
      + apply Chosen. now rewrite look_up_enter, eqb_same.
      + apply Sound. do 2 (split; [easy|]). intros y u Y. apply Chosen. rewrite look_up_enter.
        destruct (eqb _ _) eqn:Same; auto. apply eqb_true in Same. now rewrite <- Same, Y in New.
    - step H as t A. injection H as <- <-. apply every_set; auto.
      unfold twins; simpl. rewrite sum_single by easy.
      eapply application_sound; eauto; apply Chosen.
    - step H as parts Each. step H as power R. injection H as <- <-. apply every_set; auto.
      eapply raising_sound, traverse_all; eauto; try apply Chosen. intros s a.
      eapply summed_sound; eauto; apply Chosen.
    - step H as parts Each. step H as product R. injection H as <- <-. apply every_set; auto.
      eapply multiplying_sound, traverse_all; eauto; try apply Chosen. intros s a.
      eapply summed_sound; eauto; apply Chosen.
  Qed.

  Lemma define_all_sound ds : forall n defined parameters all,
    define_all st n defined parameters ds = Ok all -> sound defined parameters ->
    exists δ more, chooses δ more /\ every (fun _ => twins ν δ) all.
  Proof.
    induction ds as [|d ds IH]; simpl; intros n defined parameters all H Sound.
    - injection H as <-. enough (exists δ, chooses δ parameters) as [δ ?] by eauto.
      exists (fun x : variable => if snd x then ρ x else sum ν (default [] (look_up x parameters))).
      split; [intros [? []]; simpl; auto with normal|]. split; auto. simpl. intros name v G.
      now rewrite G.
    - step H as [new more] D. eauto using define_sound.
  Qed.

  Theorem terms_at_sound xs l b :
    terms_at st xs l = Ok b ->
    exists δ, all_normal δ /\ (forall name s, δ (name, Some s) = ρ (name, Some s)) /\
              forall x, In x xs -> eval δ (meaning b x) = ρ x.
  Proof.
    unfold terms_at. intros H. step H as defined D.
    apply define_all_sound in D as (δ & more & (Nδ & Sorted & _) & Defined);
      [|intros ? _; apply every_empty].
    exists δ. split; [easy|]. split; [easy|]. apply traverse_each in H.
    induction H as [|y [y' t] xs b H _ IH]; [easy|]. intros x I.
    step H as c Column. step H as s Sum. step H as t' For. injection H as <- <-. simpl.
    destruct (same_variable x y) as [->|]; [|destruct I; [congruence | auto]].
    eapply term_for_sound in For; eauto. rewrite For, sum_single by easy.
    apply (known S (Stands _ _) Column).
  Qed.
End Leaves.
