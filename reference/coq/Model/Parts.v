(** Sharing some values out into parts. A part lists the values that hold it, each so many times. *)

From Xorunify Require Export Evaluation.
Local Open Scope Z_scope.

Notation part := (list nat) (only parsing).
Definition listings (j : nat) (p : part) : Z := Z.of_nat (count_occ Nat.eq_dec p j).
Definition same_part := list_eq_dec Nat.eq_dec.

(** Each copy of what the value at position j holds. *)
Definition held_by {A} (j : nat) (filled : list (part * A)) : list A :=
  flat_map (fun p => repeat (snd p) (count_occ Nat.eq_dec (fst p) j)) filled.

Section Parts.
  Context {T : theory} (f : string).

  Definition held (j : nat) (k : value) : list (part * value) -> Z :=
    sum_of (fun p => listings j (fst p) * copies f (snd p) k).

  (** The elements of each value are those of the filled parts, and of some uses of open parts. The
      first values are single elements. *)
  Definition shared (singles : nat) (us : list value) (open : list part) filled : Prop :=
    role f = Some Unites /\ (singles <= length us)%nat /\
    (forall j, (j < singles)%nat -> is_bag f (nth j us zero) = false) /\
    exists used, (forall p, In p used -> In (fst p) open /\ normal (snd p)) /\
      forall j k, (j < length us)%nat ->
      copies f (nth j us zero) k = held j k used + held j k filled.

  Lemma listed_somewhere j p : In j p -> 0 < listings j p.
  Proof. intros I%(count_occ_In Nat.eq_dec). unfold listings. lia. Qed.

  Lemma share_natural j k (p : part * value) :
    normal (snd p) -> 0 <= listings j (fst p) * copies f (snd p) k.
  Proof. intros N%(copies_natural f _ k). unfold listings. nia. Qed.

  Variables (singles : nat) (us : list value) (Us : Forall normal us).

  Lemma normal_nth j : normal (nth j us zero).
  Proof.
    destruct (nth_in_or_default j us zero) as [I| ->];
      [exact (Forall_in _ _ _ Us I) | apply normal_zero].
  Qed.

  Theorem share_out open :
    role f = Some Unites -> (singles <= length us)%nat ->
    (forall j, (j < singles)%nat -> is_bag f (nth j us zero) = false) ->
    (forall k, exists ps, incl ps open /\
       forall j, (j < length us)%nat -> copies f (nth j us zero) k = sum_of (listings j) ps) ->
    shared singles us open [].
  Proof.
    intros ? ? ? Sums. do 3 (split; [easy|]).
    set (elements := flat_map (fun u => keys (members (Some f) u)) us).
    assert (Proper : Forall (fun k => normal k /\ is_bag f k = false) elements).
    { apply Forall_flat_map. revert Us. apply Forall_impl.
      intros u (_ & ? & ?)%(members_proper (Some f)). now apply Forall_and. }
    enough (exists used, (forall p, In p used -> In (fst p) open /\ normal (snd p)) /\
              forall j k, (j < length us)%nat ->
                held j k used = if member k elements then copies f (nth j us zero) k else 0)
      as (used & ? & Held).
    { exists used. split; auto. intros j k J. rewrite Held by easy. cbn [held sum_of fold_right].
      destruct (member k elements) eqn:M; [lia|]. apply coefficient_absent. intros I.
      apply not_true_iff_false in M. apply M, member_in, in_flat_map. eauto using nth_In. }
    induction Proper as [|e rest [E Single] _ (used & Used & Held)]; [now exists []|].
    destruct (member e rest) eqn:Again.
    { exists used. split; auto. intros j k J. rewrite Held by easy. simpl.
      destruct (eqb_spec k e) as [->|]; now rewrite ?Again. }
    destruct (Sums e) as (ps & Among & Sum). exists (map (fun p => (p, e)) ps ++ used). split.
    { intros p [(q & <- & Q)%in_map_iff|]%in_app_iff; simpl; auto. }
    intros j k J. unfold held in *. rewrite sum_of_app, Held, sum_of_map by easy. cbn [fst snd].
    rewrite count_single by easy. unfold only. simpl member.
    destruct (eqb_spec k e) as [->|]; cbn [orb Z.b2z].
    - rewrite Again, Sum, Z.add_0_r by easy. apply sum_of_ext. lia.
    - rewrite sum_of_zeros; [easy | lia].
  Qed.

  Variables (open : list part) (filled : list (part * value)).
  Hypotheses (Filled : Forall normal (map snd filled)) (Shared : shared singles us open filled).

  Lemma held_natural j k l : (forall p, In p l -> normal (snd p)) -> 0 <= held j k l.
  Proof. intros N. apply sum_of_natural. auto using share_natural. Qed.

  (** A single that holds v and some others is v, and holds nothing of the others. *)
  Lemma single_holds j u v n others rest :
    normal u -> is_bag f u = false -> normal v -> 0 < n ->
    (forall p, In p others -> normal (snd p)) ->
    (forall k, 0 <= rest k) ->
    (forall k, copies f u k = n * copies f v k + held j k others + rest k) ->
    u = v /\ forall p, In p others -> ~ In j (fst p).
  Proof.
    intros U Single V Positive Others Rest E. setoid_rewrite (count_single _ u) in E; auto.
    assert (Natural := fun k => copies_natural f v k V).
    assert (Held := fun k => held_natural j k others Others).
    assert (Same : forall k, copies f v k = only k u).
    { destruct (some_element f v V) as [e Has]. intros k.
      generalize (E e) (Held e) (Rest e) (E k) (Held k) (Rest k) (Natural k). unfold only.
      destruct (eqb_spec e u) as [->|], (eqb_spec k u) as [->|]; cbn [Z.b2z]; nia. }
    split; [apply (same_counts (Some f)); auto; intros k; now rewrite Same, count_single|].
    intros p P I%listed_somewhere. destruct (some_element f _ (Others p P)) as [e Has].
    apply (sum_of_member (fun p => listings j (fst p) * copies f (snd p) e)) in P;
      [fold (held j e) in P | auto using share_natural].
    generalize (E e) (Rest e) (Natural e). rewrite <- Same. nia.
  Qed.

  (** A part is empty, or else all its uses together are a value. *)
  Theorem fill s :
    (forall open', (forall p, In p open -> p <> s -> In p open') -> shared singles us open' filled)
      \/
    exists v, normal v /\ (forall j, In j s -> (j < singles)%nat -> nth j us zero = v) /\
      forall open',
        (forall p, In p open -> p <> s -> (forall j, In j s -> (j < singles)%nat -> ~ In j p) ->
                   In p open') ->
        shared singles us open' (filled ++ [(s, v)]).
  Proof.
    destruct Shared as (Role & Few & Singles & used & Used & Held).
    set (is_s := fun p : part * value => if same_part (fst p) s then true else false).
    set (mine := filter is_s used). set (others := filter (fun p => negb (is_s p)) used).
    assert (Mine : forall p, In p mine -> fst p = s /\ normal (snd p)).
    { intros p [I%Used E]%filter_In. unfold is_s in E. now destruct (same_part _ _). }
    assert (Others : forall p, In p others -> fst p <> s /\ In (fst p) open /\ normal (snd p)).
    { intros p [I%Used E]%filter_In. unfold is_s in E. now destruct (same_part _ _). }
    assert (Split : forall j k, held j k used = held j k mine + held j k others)
      by (intros; apply sum_of_filter).
    clearbody mine others. destruct mine as [|first mine]; [left | right].
    { intros open' Keeps. do 3 (split; [easy|]). exists others. split.
      - intros p (? & ? & ?)%Others. auto.
      - intros j k J. now rewrite Held, Split. }
    assert (Normal : Forall normal (map snd (first :: mine)))
      by (apply Forall_map, Forall_forall; now intros p P%Mine).
    set (v := united f (map snd (first :: mine))). assert (V : normal v) by now apply normal_united.
    assert (E : forall j k, (j < length us)%nat -> copies f (nth j us zero) k =
                              listings j s * copies f v k + held j k others + held j k filled).
    { intros j k J. rewrite Held, Split by easy. unfold v.
      rewrite copies_united, sum_of_map, <- sum_of_times by easy. do 2 f_equal.
      apply sum_of_ext. now intros p [-> _]%Mine. }
    assert (Single : forall j, In j s -> (j < singles)%nat ->
                               nth j us zero = v /\ forall p, In p others -> ~ In j (fst p)).
    { intros j I%listed_somewhere J.
      apply (single_holds j _ v (listings j s) others (fun k => held j k filled));
        auto using normal_nth; [now intros p P%Others | | intros; apply E; lia].
      intros k. apply held_natural, Forall_forall. now rewrite <- Forall_map. }
    exists v. split; auto. split; [intros; now apply Single|].
    intros open' Keeps. do 3 (split; [easy|]). exists others. split.
    - intros p P. destruct (Others p P) as (? & ? & ?). split; auto. apply Keeps; auto.
      intros j I J. now apply (Single j I J).
    - intros j k J. rewrite E by easy. unfold held. rewrite sum_of_app. simpl. lia.
  Qed.

  (** With no open part, a value is the bag of its filled ones, and there is at least one. *)
  Theorem gather j :
    (j < length us)%nat -> (forall p, In p open -> ~ In j p) ->
    held_by j filled <> [] /\ nth j us zero = united f (held_by j filled).
  Proof.
    destruct Shared as (_ & _ & _ & used & Used & Held). intros J Closed.
    assert (E : forall k, copies f (nth j us zero) k = sum_of (fun v => copies f v k)
        (held_by j filled)).
    { intros k. unfold held_by. rewrite Held, sum_of_flat_map by easy. unfold held.
      rewrite (sum_of_zeros _ used).
      - apply sum_of_ext. intros. now rewrite sum_of_repeat.
      - intros p [P%Closed%(count_occ_not_In Nat.eq_dec) _]%Used. unfold listings. now rewrite P. }
    assert (Normal : Forall normal (held_by j filled)).
    { apply Forall_flat_map. rewrite Forall_map in Filled. revert Filled. apply Forall_impl.
      intros p P. apply Forall_forall. now intros v ->%repeat_spec. }
    destruct (held_by j filled) as [|v vs].
    - destruct (some_element f _ (normal_nth j)) as [k K]. now rewrite E in K.
    - split; [easy|]. apply (same_counts (Some f)); auto using normal_nth with normal.
      intros k. now rewrite copies_united.
  Qed.
End Parts.
