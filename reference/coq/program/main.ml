(* xorunify-verified FILE. A claim is printed only if the extracted checker answers Proved. *)

open Json

exception Rejected of string

let contents path =
  let channel = if path = "-" then stdin else open_in_bin path and buffer = Buffer.create 65536 in
  (try Buffer.add_channel buffer channel (Limits.most_bytes + 4) with End_of_file -> ());
  let mark = Buffer.length buffer >= 3 && Buffer.sub buffer 0 3 = "\xef\xbb\xbf" in
  if mark then Buffer.sub buffer 3 (Buffer.length buffer - 3) else Buffer.contents buffer

let proofs_in file =
  if not (has "format" file && (field "format" file).value = `String "xorunify-proof") then
    raise (Malformed {|not a proof file: it lacks "format": "xorunify-proof"|});
  let version = number (field "version" file) and proofs = field "proofs" file in
  if version < 1 || version > 3 then malformed file "unknown version; this program reads 1 to 3";
  only ~version [ "format"; "version"; "proofs" ] file;
  if items proofs == [] then malformed proofs "the file holds no proof";
  proofs |> list (fun json ->
    let claim = Claim.read ~version json in
    claim, Evidence.read ~version claim json)

let check number ((claim : Claim.t), evidence) =
  let name = Option.fold ~none:"" ~some:(fun n -> " (" ^ Printer.quoted n ^ ")") claim.name in
  let because cause = Printf.sprintf "proof %d%s: %s" number name cause in
  let at what i cause = Printf.sprintf "%s %d: %s" what (Evidence.to_int i) (Claim.string cause) in
  match Verified.check claim.problem claim.unifiers evidence with
  | Proved -> ()
  | BadTheory cause | BadTable cause -> raise (Malformed (because (Claim.string cause)))
  | BadUnifier (i, cause) -> raise (Rejected (because (at "unifier" i cause)))
  | BadNode (i, cause) -> raise (Rejected (because (at "node" i cause)))

let verify path =
  let text = contents path and out = Buffer.create 65536 in
  Limits.screen text;
  Limits.watch text;
  let proofs = proofs_in (parse text) in
  Limits.require_affordable text proofs;
  List.iteri check proofs;
  Gc.Memprof.stop ();
  proofs |> List.iteri (fun i (claim, _) ->
    if i > 0 then Buffer.add_char out '\n';
    Printer.claim out claim);
  List.of_seq (Hashtbl.to_seq_values skipped) |> List.sort compare
  |> List.iter (Printf.eprintf "warning: %s was not read, since version 1 has no such field\n");
  Buffer.output_buffer stdout out;
  flush stdout

let usage = "usage: xorunify-verified FILE\nCheck a proof file, or -, and print what it proves."

let () = match Sys.argv with
  | [| _; ("-h" | "--help") |] -> print_endline usage
  | [| _; path |] -> (
      let stop status kind cause =
        (try Gc.Memprof.stop () with Failure _ -> ());
        Printf.eprintf "%s: %s: %s\n%!" kind (Printer.quoted path) cause;
        exit status in
      try verify path with
      | Rejected cause -> stop 1 "rejected" cause
      | Malformed cause | Sys_error cause -> stop 2 "error" cause
      | Limit cause -> stop 3 "undecided" cause
      | Stack_overflow -> stop 3 "undecided" "a term or a list is too long; raise `ulimit -s`"
      | Out_of_memory -> stop 3 "undecided" "out of memory")
  | _ -> prerr_endline usage; exit 2
