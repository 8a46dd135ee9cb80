(** Paths of links. A path from s to t has an offset D, a sum of factors, with t = s^D. *)

From Xorunify Require Export Offsets.
Local Open Scope Z_scope.

Definition path := list Z.

(** A link's column c is the way from its base, and -c the way back. *)
Definition hop (st : state) (move : Z) : result (vector * vector * offset) :=
  do (from, factor, sign) <- found (get (Z.abs_N move) (links st)) "this is no path of links";
  let power := [Z.abs_N move] in
  Ok (if 0 <? move then (from, power, [(factor, sign)]) else (power, from, [(factor, - sign)])).

(** The start, the end and the offset. *)
Fixpoint traced (st : state) (p : path) : result (vector * vector * offset) :=
  match p with
  | [] => Fail "this is no path of links"
  | move :: rest =>
      do (start, here, d) <- hop st move;
      if is_empty rest then Ok (start, here, d) else
      do (there, finish, e) <- traced st rest;
      require provably_equal st here there else "the path is broken";
      Ok (start, finish, d ++ e)
  end.

(** The ends of a path that has this offset, modulo the rows. *)
Definition ends (st : state) (p : path) (d : offset) : result (vector * vector) :=
  do (start, finish, e) <- traced st p;
  require cancels st 0 (e ++ negated d) else "the path has another offset";
  Ok (start, finish).

(** The factors that differ from all of the opposite sign. The offset must not be zero. *)
Definition staying (st : state) (d : offset) : result (list vector) :=
  let apart := map (remainder (rows st)) (nonzero st) in
  let stays '(k, n) :=
    negb (n =? 0)
      && forallb (fun '(j, m) => (0 <=? n * m) || member (remainder (rows st) (k ⊕ j)) apart) d in
  let kept := keys (filter stays d) in
  require negb (is_empty kept && (total (fun _ => 1) d =? 0)) else "the offset might be zero";
  Ok kept.

Section Paths.
  Context {T : theory} {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Let N := normal_columns S.

  (** How often the offset holds the factor k. *)
  Definition share (d : offset) (k : value) : Z := weighed ν (fun v => coefficient (spread v) k) d.

  Definition shifted (s t : value) (d : offset) : Prop :=
    base t = base s /\ forall k, exponent t k = exponent s k + movable (base s) * share d k.

  Lemma hop_sound move s t d : hop st move = Ok (s, t, d) -> shifted (sum ν s) (sum ν t) d.
  Proof.
    unfold hop, shifted, share, weighed. intros H. step H as [[from factor] sign] G.
    apply (known S (Link _ _ _ _)) in G. simpl in G.
    destruct (0 <? move); injection H as <- <- <-;
      rewrite sum_single, G, base_raise by auto with normal;
      (split; [easy|]); intros k; rewrite exponent_raise by auto with normal; cbn [total]; lia.
  Qed.

  Lemma traced_sound p : forall s t d, traced st p = Ok (s, t, d) -> shifted (sum ν s) (sum ν t) d.
  Proof.
    induction p as [|move p IH]; [easy|]. simpl. intros s t d H.
    step H as [[start here] e] First. apply hop_sound in First.
    destruct (is_empty p); [now injection H as <- <- <-|].
    step H as [[there finish] e'] Rest. given H as Joined. injection H as <- <- <-.
    rewrite (provably_equal_sound S _ _ Joined) in First.
    destruct First as [B E], (IH _ _ _ eq_refl) as [B' E']. split; [congruence|].
    intros k. rewrite E', E, B. unfold share. rewrite weighed_app. lia.
  Qed.

  Lemma ends_sound p d s t : ends st p d = Ok (s, t) -> shifted (sum ν s) (sum ν t) d.
  Proof.
    unfold ends. intros H. step H as [[start finish] e] Traced. given H as Same.
    injection H as <- <-. apply traced_sound in Traced as [B E]. split; auto. intros k. rewrite E.
    apply (cancels_exactly S _ (fun v => coefficient (spread v) k)) in Same.
    rewrite weighed_app, weighed_negated in Same. do 2 f_equal. unfold share. lia.
  Qed.

  (** ** Under exponentiation, each vector of an offset is one factor *)

  Definition lone_share (d : offset) (k : value) : Z := total (fun v => only k (sum ν v)) d.

  Lemma shifted_by_factors s t d k :
    diffie_hellman T = false -> shifted s t d -> exponent t k = exponent s k + lone_share d k.
  Proof.
    intros E [_ ->]. unfold movable, is_fixed, share, spread. rewrite E, Z.mul_1_l. f_equal.
    apply total_ext. intros v _. unfold coefficient. cbn [total]. lia.
  Qed.

  Lemma share_stays d k n :
    In (k, n) d -> n <> 0 -> (forall j m, In (j, m) d -> 0 <= n * m \/ sum ν k <> sum ν j) ->
    lone_share d (sum ν k) <> 0.
  Proof.
    intros I Nonzero Apart. apply in_split in I as (before & after & ->).
    assert (Along : forall l, incl l (before ++ (k, n) :: after) -> 0 <= n * lone_share l
        (sum ν k)).
    { unfold lone_share, only. induction l as [|[j m] l IH]; simpl; [lia|].
      intros [J%Apart L%IH]%incl_cons_inv.
      destruct (eqb_spec (sum ν k) (sum ν j)), J; simpl; easy || lia. }
    pose proof (Along before ltac:(auto with datatypes)).
    pose proof (Along after ltac:(auto with datatypes)).
    unfold lone_share in *. rewrite total_app. simpl. unfold only at 2. rewrite eqb_same. simpl.
    nia.
  Qed.

  Lemma staying_sound d kept :
    staying st d = Ok kept ->
    (forall k, In k kept -> lone_share d (sum ν k) <> 0) /\ exists k, lone_share d k <> 0.
  Proof.
    unfold staying. intros H. given H as Nonzero. injection H as H. rewrite H in Nonzero.
    assert (Kept : forall k, In k kept -> lone_share d (sum ν k) <> 0).
    { subst kept. intros ? ([k n] & <- & [I [Some Apart]%andb_true_iff]%filter_In)%in_map_iff.
      apply (share_stays d k n I); [now destruct (Z.eqb_spec n 0)|].
      intros j m [?%Z.leb_le|M%member_in]%(forallb_in _ _ _ Apart)%orb_true_iff; [now left | right].
      apply in_map_iff in M as (v & E%(f_equal (sum ν)) & V%(known S (State.Nonzero v))).
      rewrite !(sum_remainder S) in E. simpl in *. now rewrite <- difference_zero, <- E. }
    split; auto. destruct kept as [|k kept]; [|simpl in Kept; eauto].
    assert (Valued : forall f,
              total f (map (fun '(v, n) => (sum ν v, n)) d) = total (fun v => f (sum ν v)) d).
    { clear. induction d as [|[v n] d IH]; simpl; intros; now rewrite ?IH. }
    unfold lone_share. setoid_rewrite <- (Valued (only _)). apply (some_coefficient (fun _ => 1)).
    rewrite Valued. now destruct (Z.eqb_spec (total (fun _ => 1) d) 0).
  Qed.
End Paths.
