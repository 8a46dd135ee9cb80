(* JSON values that know their place, so that each accessor can say what is wrong where. *)

exception Malformed of string
exception Limit of string

type t = { value : Yojson.Safe.t; place : unit -> string }

let malformed json cause = raise (Malformed (json.place () ^ ": " ^ cause))
let map f list = List.rev (List.rev_map f list)
let has_repeats list = List.compare_lengths (List.sort_uniq compare list) list < 0
let below json step value = { value; place = (fun () -> json.place () ^ step ()) }

let parse text =
  try { value = Yojson.Safe.from_string text; place = (fun () -> "$") }
  with Yojson.Json_error cause -> raise (Malformed ("not valid JSON: " ^ String.escaped cause))

let members json = match json.value with
  | `Assoc all when has_repeats (List.rev_map fst all) -> malformed json "a key is given twice"
  | `Assoc all -> map (fun (k, v) -> k, below json (fun () -> "." ^ String.escaped k) v) all
  | _ -> malformed json "expected an object"

let items json = match json.value with
  | `List items ->
      let item i = below json (fun () -> Printf.sprintf "[%d]" i) in
      Array.to_list (Array.mapi item (Array.of_list items))
  | _ -> malformed json "expected a list"

let has key json = match json.value with `Assoc all -> List.mem_assoc key all | _ -> false
let field key json = match List.assoc_opt key (members json) with
  | Some value -> value
  | None -> malformed json (Printf.sprintf "the field %S is missing" key)

let list read json = map read (items json)
let pair read json = match items json with
  | [ a; b ] -> read a, read b
  | _ -> malformed json "expected two numbers"
let text json = match json.value with `String s -> s | _ -> malformed json "expected a string"
let integer json = match json.value with
  | `Int n when n > min_int -> n
  | `Int _ | `Intlit _ -> raise (Limit (json.place () ^ ": a number has more than 62 bits"))
  | _ -> malformed json "expected an integer"
let number json =
  if integer json < 0 then malformed json "expected a natural number" else integer json

(* Version 2 refuses an unknown field. Version 1 skips it: here is where each first stood. *)
let skipped : (string, string) Hashtbl.t = Hashtbl.create 8
let only ~version ?(since_2 = []) keys json =
  members json |> List.iter (fun (key, value) ->
    if not (List.mem key keys || (version > 1 && List.mem key since_2)) then
      if version > 1 then malformed value "unknown field"
      else if not (Hashtbl.mem skipped key) then Hashtbl.add skipped key (value.place ()))
