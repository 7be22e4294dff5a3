vim9script
# What :StrataExplain, :StrataSet, :StrataProject and :StrataScope do.

import autoload './client.vim'
import autoload './document.vim'
import autoload './text.vim'

def QueryAtCursor(): dict<any>
  var query = document.Query(bufnr())
  if empty(query)
    return {}
  endif
  return {uri: query.uri, position: text.Cursor()}
enddef

def QuickfixItem(candidate: dict<any>): dict<any>
  var origin = candidate.origin
  const notes = [origin.layer, get(origin, 'selector', ''), get(candidate, 'reason', '')]
    ->filter((_, note) => !empty(note))
  const value = json_encode(candidate.value)

  var item: dict<any> = {text: $'{candidate.status}: {value} ({join(notes, ", ")})'}
  if has_key(origin, 'uri')
    item.filename = client.UriToPath(origin.uri)
  endif
  if has_key(origin, 'range')
    item.lnum = origin.range.start.line + 1
    item.col = origin.range.start.character + 1
  endif
  return item
enddef

export def Explain(key: string)
  var result = client.Request('strata/explain', extendnew(QueryAtCursor(), {key: key}))
  if empty(result.candidates)
    echomsg $'strata: {key} is not set'
    return
  endif

  setqflist([], ' ', {
    title: $'{key} = {json_encode(result.value)}',
    items: mapnew(result.candidates, (_, candidate) => QuickfixItem(candidate)),
  })
  copen
enddef

# Text that is not JSON is a string.
def ParseValue(typed: string): any
  # json_decode() alone would also take words such as "None" and "NaN".
  if typed =~# '^\%([-0-9"[{]\|\%(true\|false\|null\)$\)'
    try
      return json_decode(typed)
    catch /:E\d\+:/
    endtry
  endif
  return typed
enddef

def OriginName(origin: dict<any>): string
  if has_key(origin, 'uri')
    return client.UriToPath(origin.uri)->fnamemodify(':~:.')
  endif
  return origin.layer
enddef

export def Set(is_for_this_editor: bool, args: string)
  const parts = matchlist(args, '^\(\S\+\)\s\+\(.\+\)$')
  if empty(parts)
    throw 'strata: usage: :StrataSet {key} {value}'
  endif

  var params = extendnew(document.Query(bufnr()), {key: parts[1], value: ParseValue(parts[2])})
  var result: dict<any>
  if is_for_this_editor
    result = client.ChangeState('strata/set', extendnew(params, {target: 'client'}))
  else
    result = client.Request('strata/set', params)
  endif

  var shadowed_by = get(result, 'shadowedBy', {})
  if type(params.value) == v:t_none
    const rest = empty(shadowed_by) ? '' : $', but {OriginName(shadowed_by)} sets it here'
    echomsg 'strata: removed' .. rest
  elseif empty(shadowed_by)
    echomsg $'strata: {params.key} = {json_encode(params.value)}'
  else
    client.Warn($'written, but {OriginName(shadowed_by)} overrides it here')
  endif
enddef

export def Project(file: string)
  if file == ''
    client.ChangeState('strata/replaceProject', {uri: null})
    echomsg 'strata: projects load by themselves'
    return
  endif

  const uri = client.PathToUri(fnamemodify(file, ':p'))
  const roots = client.ChangeState('strata/replaceProject', {uri: uri}).paths
  const names = mapnew(roots, (_, root) => fnamemodify(root, ':~'))
  echomsg 'strata: the project holds ' .. join(names, ', ')
enddef

export def Scope(_: string)
  echomsg client.Request('strata/scope', QueryAtCursor()).scope->join()
enddef

# Shows a failure as one line, not as a stack trace.
export def Run(Action: func(string), args: string)
  try
    Action(trim(args))
  catch /^strata: /
    echohl ErrorMsg
    echomsg v:exception
    echohl None
  endtry
enddef

def Keys(schema: dict<any>, prefix: string): list<string>
  var keys: list<string>
  for [name, child] in get(schema, 'properties', {})->items()
    keys += [prefix .. name] + Keys(child, $'{prefix}{name}.')
  endfor
  return keys
enddef

# Completes the key in a command's arguments. `lead` is the word being typed.
export def Complete(lead: string, line: string, _: number): list<string>
  if line =~ 'Strata\a*!\=\s\+\S\+\s'
    return [] # The key is there already.
  endif

  var schema: dict<any>
  try
    schema = client.Request('strata/schema', {})
  catch /^strata: /
    return []
  endtry

  return Keys(schema, '')->filter((_, key) => stridx(key, lead) == 0)->sort()
enddef
