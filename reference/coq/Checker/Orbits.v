(** The rules for exponentiation. Three facts carry them: s^D = s only if D is zero; of the terms
    s^D exactly one is no power, and it is the smallest; a power is larger than its factors.
    All but [Loop] and [NewPower] hold under Diffie-Hellman too. *)

From Xorunify Require Export Paths.

Inductive on_powers :=
| Split (v : vector) (zero other : N)
| IsZero (v : vector)
| Least (vectors : list vector) (children : list N)
| Level (p : path) (next : N)
| Bases (p : path) (first last : vector) (next : N)
| Loop (p : path) (d : offset)
| NewPower (atom : column) (p : path) (d : offset) (first : vector)
           (chain : list (vector * vector)) (next : N).

(** [plain] holds only rigid atoms other than powers, and equals the end of a path. *)
Definition no_power_at (st : state) (plain finish : vector) : result unit :=
  require provably_equal st plain finish else "the vector is not that end of the path";
  require lacks st OfPower plain else "an end of the path might be a power";
  Ok tt.

Fixpoint ascends (st : state) (here : vector) (chain : list (vector * vector)) (finish : vector) :=
  match chain with
  | [] =>
      require provably_equal st here finish else "the chain does not reach the end of the path";
      Ok tt
  | (low, high) :: rest =>
      require member (low, high) (order st) else "an inequality of the chain is not known";
      require provably_equal st here low else "the chain is broken";
      ascends st high rest finish
  end.

Definition new_power (st : state) (c : column) (start finish : vector) (kept : list vector)
    (first : vector) (chain : list (vector * vector)) (next : N) : result (list branch) :=
  do _ <- (if is_empty chain then no_power_at st first start else ascends st start chain finish);
  require within (columns st) (finish :: start :: kept) else "a column has no value yet";
  Ok [Build_branch [c] [Row ([c] ⊕ finish); Atom c (Raised (start :: kept)) true] next].

Definition power_rule {T : theory} (st : state) (node : on_powers) : result (list branch) :=
  match node with
  | Split v zero other =>
      Ok [knowing [Row v] zero; knowing [Nonzero v] other]
  | IsZero v =>
      require member v (nonzero st) else "the vector is not known to differ from zero";
      require follows st v else "the vector does not follow";
      Ok []
  | Least vs children =>
      require negb (is_empty vs) && (length children =? length vs)
      else "there must be a child for each vector";
      Ok (map (fun '(low, next) => knowing (map (AtMost low) vs) next) (combine vs children))
  | Level p next =>
      do (start, finish) <- ends st p [];
      Ok [knowing [Row (start ⊕ finish)] next]
  | Bases p first last next =>
      do (start, finish, _) <- traced st p;
      do _ <- no_power_at st first start;
      do _ <- no_power_at st last finish;
      Ok [knowing [Row (start ⊕ finish)] next]
  | Loop p d =>
      require negb (diffie_hellman T) else "the theory lacks this rule";
      do (start, finish) <- ends st p d;
      require provably_equal st start finish else "the path is not known to be a loop";
      do _ <- staying st d;
      Ok []
  | NewPower c p d first chain next =>
      require negb (diffie_hellman T) else "the theory lacks this rule";
      do (start, finish) <- ends st p d;
      do kept <- staying st d;
      new_power st c start finish kept first chain next
  end.

Section Orbits.
  Context {T : theory} {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Let N := normal_columns S.

  Lemma no_power_at_sound plain finish u :
    no_power_at st plain finish = Ok u -> is_power (sum ν finish) = false.
  Proof.
    unfold no_power_at. intros H. given H as E. given H as Plain.
    rewrite <- (provably_equal_sound S _ _ E).
    apply (lacks_sound S) in Plain. now destruct (sum ν plain).
  Qed.

  Lemma ascends_sound chain finish u : forall here,
    ascends st here chain finish = Ok u -> sum ν here ≼ sum ν finish.
  Proof.
    induction chain as [|[low high] chain IH]; simpl; intros here H; given H as First.
    - right. now apply (provably_equal_sound S).
    - given H as E. rewrite (provably_equal_sound S _ _ E). apply member_in in First.
      apply at_most_transitive with (sum ν high); auto. apply (known S (AtMost _ _) First).
  Qed.

  (** A path that starts low and changes something ends in a power, which is larger than the
      start. *)
  Lemma rises s t : base t = base s -> s <> t -> s ≼ t -> s ≺ t /\ is_power t = true.
  Proof.
    intros B Changes [L|]; [|easy]. split; auto. apply not_false_is_true. intros Own%own_base.
    apply (smaller_irreflexive s), (smaller_at_most _ _ _ L). rewrite <- Own, B. apply base_at_most.
  Qed.

  Lemma new_power_sound c start finish kept first chain next bs :
    new_power st c start finish kept first chain next = Ok bs ->
    base (sum ν finish) = base (sum ν start) -> sum ν start <> sum ν finish ->
    (sum ν start ≺ sum ν finish -> is_power (sum ν finish) = true ->
     forall k, In k kept -> sum ν k ≺ sum ν finish) ->
    takes_one ρ ν st bs.
  Proof.
    unfold new_power. intros H B Changes Kept. step H as u Low. given H as W. injection H as <-.
    left.
    destruct (rises _ _ B Changes) as [Above Power].
    { destruct (is_empty chain); [|now apply ascends_sound in Low].
      apply no_power_at_sound, own_base in Low as <-. rewrite <- B. apply base_at_most. }
    apply (takes_reading _ _ _ _ _ _ _ [sum ν finish] W); auto with normal.
    intros ν' N' Same [= New].
    constructor; [|constructor; auto].
    - apply difference_zero; auto. rewrite sum_single, Same; auto with datatypes.
    - unfold holds. rewrite New. split; auto. apply Forall_map, Forall_forall. intros v V.
      rewrite Same by now right. destruct V as [<-|]; auto.
  Qed.

  Theorem power_rule_sound node bs : power_rule st node = Ok bs -> takes_one ρ ν st bs.
  Proof.
    destruct node as [v ? ?|v|vs children|p ?|p ? ? ?|p d|c p d ? ? ?];
      unfold power_rule; intros H.
    - injection H as <-.
      destruct (eqb_spec (sum ν v) Sums.zero); [left | right; left]; apply takes_knowing; auto.
    - given H as Differs. given H as F. apply member_in in Differs.
      destruct (known S (Nonzero _) Differs). now apply (follows_zero S).
    - given H as Each. injection H as <-.
      apply andb_true_iff in Each as [Some%negb_true_iff L%Nat.eqb_eq].
      destruct (extreme (fun u v => sum ν u ≼ sum ν v) vs) as (low & I & Lowest);
        eauto using at_most_total, at_most_transitive.
      destruct (in_combine low vs children I L) as [next J]. apply Exists_map, Exists_exists.
      exists (low, next). split; auto. now apply takes_knowing, Forall_map, Forall_forall.
    - step H as [start finish] Ends. injection H as <-. apply (ends_sound S) in Ends as [B E].
      left. apply takes_knowing. repeat constructor.
      apply difference_zero, same_exponents; auto with normal.
      intros k. rewrite E. unfold share, weighed. simpl. lia.
    - step H as [[start finish] d] Traced. step H as u First. step H as u' Last. injection H as <-.
      apply (traced_sound S) in Traced as [B _]. apply no_power_at_sound, own_base in First, Last.
      left. apply takes_knowing. repeat constructor. apply difference_zero; auto. congruence.
    - given H as Lone. apply negb_true_iff in Lone.
      step H as [start finish] Ends. given H as Same. step H as kept Stay.
      apply (staying_sound S) in Stay as [_ [k K]].
      apply (ends_sound S), (shifted_by_factors _ _ _ k Lone) in Ends.
      rewrite (provably_equal_sound S _ _ Same) in Ends. lia.
    - (* A factor that changes is one of the start or of the end. *)
      given H as Lone. apply negb_true_iff in Lone. step H as [start finish] Ends.
      step H as kept Stay.
      apply (ends_sound S) in Ends. apply (staying_sound S) in Stay as [Kept [j Changes]].
      assert (E := fun k => shifted_by_factors _ _ _ k Lone Ends).
      apply (new_power_sound _ _ _ _ _ _ _ _ H); [apply Ends | |].
      + intros Same. specialize (E j). rewrite Same in E. lia.
      + intros Above _ k K%Kept. specialize (E (sum ν k)).
        destruct (Z.eq_dec (exponent (sum ν finish) (sum ν k)) 0); [|now apply factor_smaller].
        apply smaller_transitive with (sum ν start); auto. apply factor_smaller. lia.
  Qed.
End Orbits.
