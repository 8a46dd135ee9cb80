(** The rules for exponentiation. Three facts carry them: s^D = s only if D is zero; of the terms
    s^D exactly one is no power, and it is the smallest; a power is larger than its factors. *)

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

Definition all_old (st : state) (vs : list vector) : bool :=
  forallb (forallb (fun c => c <? old (columns st))%N) vs.

(** [plain] holds only rigid atoms other than powers, and equals the end of a path. *)
Definition no_power_at (st : state) (plain finish : vector) : result unit :=
  require provably_equal st plain finish else "the vector is not that end of the path";
  require forallb (fun c => is_rigid st c && negb (has_head st OfPower c)) plain
  else "an end of the path might be a power";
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

Definition power_rule (st : state) (node : on_powers) : result (list branch) :=
  match node with
  | Split v zero other =>
      require all_old st [v] else "a vector holds a column that the table of terms lacks";
      Ok [knowing [Row v] zero; knowing [Nonzero v] other]
  | IsZero v =>
      require member v (nonzero st) else "the vector is not known to differ from zero";
      require follows st v else "the vector does not follow";
      Ok []
  | Least vs children =>
      require all_old st vs else "a vector holds a column that the table of terms lacks";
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
      do (start, finish) <- ends st p d;
      require provably_equal st start finish else "the path is not known to be a loop";
      do _ <- staying st d;
      Ok []
  | NewPower c p d first chain next =>
      do (start, finish) <- ends st p d;
      do kept <- staying st d;
      do _ <- (if is_empty chain then no_power_at st first start
               else ascends st start chain finish);
      require within (columns st) (finish :: start :: kept) else "a column has no value yet";
      Ok [Build_branch [c] [Row ([c] ⊕ finish); Atom c (Raised (start :: kept)) true] next]
  end.

Section Orbits.
  Context {T : theory} {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Let N := normal_columns S.

  Lemma no_power_at_sound plain finish u :
    no_power_at st plain finish = Ok u -> is_power (sum ν finish) = false.
  Proof.
    unfold no_power_at. intros H. given H as E. given H as Plain.
    rewrite <- (provably_equal_sound S _ _ E).
    apply not_true_is_false. intros P.
    rewrite <- (parity_single is_power), parity_sum in P by (auto; now destruct (sum ν plain)).
    apply odd_some in P as (c & [Rigid Other]%(forallb_in _ _ _ Plain)%andb_true_iff & P).
    rewrite parity_single in P by now apply (rigid_single S).
    destruct (rigid_value S c Rigid) as (a & A & Top & _). unfold has_head in Other.
    rewrite A in Other.
    destruct (ν c); try easy. injection Top as Top. now destruct (same_head _ _); [|congruence].
  Qed.

  Lemma ascends_sound chain finish u : forall here,
    ascends st here chain finish = Ok u -> sum ν here ≼ sum ν finish.
  Proof.
    induction chain as [|[low high] chain IH]; simpl; intros here H; given H as First.
    - right. now apply (provably_equal_sound S).
    - given H as E. rewrite (provably_equal_sound S _ _ E). apply member_in in First.
      apply at_most_transitive with (sum ν high); auto. apply (known S (AtMost _ _) First).
  Qed.

  (** A path that starts low and changes something ends in a power, which is larger than the start,
      and than each factor that changes: that is a factor of the start or of the end. *)
  Lemma rises s t d :
    @shifted ν s t d -> (exists k, @share ν d k <> 0%Z) -> s ≼ t ->
    is_power t = true /\ s ≺ t /\ forall k, @share ν d k <> 0%Z -> k ≺ t.
  Proof.
    intros [B E] [j Changes] [L| <-]; [|specialize (E j); lia]. repeat split; auto.
    - apply not_false_is_true. intros Own%own_base.
      apply (smaller_irreflexive s), (smaller_at_most _ _ _ L).
      rewrite <- Own, B. apply base_at_most.
    - intros k K. specialize (E k).
      destruct (Z.eq_dec (exponent t k) 0); [|now apply factor_smaller].
      apply smaller_transitive with s; auto. apply factor_smaller. lia.
  Qed.

  Lemma new_power_sound c p d first chain next bs :
    power_rule st (NewPower c p d first chain next) = Ok bs -> takes_one ρ ν st bs.
  Proof.
    unfold power_rule. intros H. step H as [start finish] Ends. step H as kept Stay.
    step H as u Low.
    given H as W. injection H as <-. left.
    apply (ends_sound S) in Ends. apply (staying_sound S) in Stay as [Kept Changes].
    destruct (rises _ _ _ Ends Changes) as (Power & Above & Factors).
    { destruct (is_empty chain); [|now apply ascends_sound in Low].
      apply no_power_at_sound, own_base in Low as <-. destruct Ends as [<- _]. apply base_at_most. }
    exists [sum ν finish]. split; [easy|]. split; [auto with normal|].
    intros ν' N' Agree [= New] _. injection (sums_agree _ _ _ _ Agree W) as F St K.
    constructor; [|constructor; [|constructor]]; simpl.
    - apply difference_zero; auto. now rewrite sum_single, F.
    - rewrite New, St, K. split; auto. constructor; auto. apply Forall_map, Forall_forall. auto.
  Qed.

  Theorem power_rule_sound node bs : power_rule st node = Ok bs -> takes_one ρ ν st bs.
  Proof.
    destruct node as [v ? ?|v|vs children|p ?|p ? ? ?|p d|];
      [unfold power_rule; intros H..|apply new_power_sound].
    - given H as Old. injection H as <-.
      destruct (eqb_spec (sum ν v) Sums.zero); [left | right; left]; apply takes_knowing; auto.
    - given H as Differs. given H as F. apply member_in in Differs.
      destruct (known S (Nonzero _) Differs). now apply (follows_zero S).
    - given H as Old. given H as Each. injection H as <-.
      apply andb_true_iff in Each as [Some%negb_true_iff L%Nat.eqb_eq].
      destruct (extreme (fun u v => sum ν u ≼ sum ν v) vs) as (low & I & Lowest);
        eauto using at_most_total, at_most_transitive.
      destruct (in_combine low vs children I L) as [next J]. apply Exists_map, Exists_exists.
      exists (low, next). split; auto. now apply takes_knowing, Forall_map, Forall_forall.
    - step H as [start finish] Ends. injection H as <-. apply (ends_sound S) in Ends as [B E].
      left. apply takes_knowing. repeat constructor.
      apply difference_zero, same_exponents; auto with normal.
      intros k. rewrite E. unfold share. simpl. lia.
    - step H as [[start finish] d] Traced. step H as u First. step H as u' Last. injection H as <-.
      apply (traced_sound S) in Traced as [B _]. apply no_power_at_sound, own_base in First, Last.
      left. apply takes_knowing. repeat constructor. apply difference_zero; auto. congruence.
    - step H as [start finish] Ends. given H as Same. step H as kept Stay.
      apply (ends_sound S) in Ends as [_ E]. apply (staying_sound S) in Stay as [_ [k K]].
      specialize (E k). rewrite (provably_equal_sound S _ _ Same) in E. lia.
  Qed.
End Orbits.
