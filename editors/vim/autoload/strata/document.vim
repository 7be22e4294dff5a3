vim9script
# Keeps the daemon's copy of each file buffer current, and routes its pushes.
# Text is sent only when an answer depends on it, so typing costs nothing.

import autoload './client.vim'
import autoload './options.vim'

const MAX_BYTES = 16 * 1024 * 1024
const CURSOR_DELAY_MS = 30

# By buffer number: uri, language, options; whether the daemon has "answered" and
# wants to "follow" the cursor; and the "lines" that it holds, as of "tick".
var documents: dict<dict<any>>
var cursor_timer = 0

def FileName(buf: number): string
  return getbufinfo(buf)[0].name
enddef

def IsFile(buf: number): bool
  const name = FileName(buf)
  return bufloaded(buf)
    && getbufvar(buf, '&buftype') == ''
    && !getbufvar(buf, '&binary')
    && name != ''
    && name !~ '^\a[[:alnum:]+.-]*://'
    && !isdirectory(name)
    && getfsize(name) <= MAX_BYTES
enddef

# Every line ends in LF, whatever the file has: options deal with line ends.
def Text(lines: list<string>): string
  # LSP takes a lone CR for a line end, and a NUL is held as LF. Stand-ins keep positions true.
  const odd = "\n\\|\r\\ze."
  const safe = match(lines, odd) < 0 ? lines : mapnew(lines, (_, line) => substitute(line, odd, '?', 'g'))
  return join(safe + [''], "\n")
enddef

# Sends the lines that differ from the daemon's.
export def Sync(buf: number)
  final document = get(documents, buf, {})
  const tick = getbufvar(buf, 'changedtick')
  if empty(document) || document.tick == tick
    return
  endif
  var old: list<string> = document.lines
  var new = getbufline(buf, 1, '$')
  var [first, old_end, new_end] = [0, len(old), len(new)]
  while first < old_end && first < new_end && old[first] == new[first]
    first += 1
  endwhile
  while first < old_end && first < new_end && old[old_end - 1] == new[new_end - 1]
    old_end -= 1
    new_end -= 1
  endwhile
  extend(document, {lines: new, tick: tick})
  if first < old_end || first < new_end
    client.Notify('textDocument/didChange', {
      textDocument: {uri: document.uri, version: tick},
      contentChanges: [{
        range: {start: {line: first, character: 0}, end: {line: old_end, character: 0}},
        text: Text(slice(new, first, new_end)),
      }],
    })
  endif
enddef

def Announce(buf: number)
  final document = documents[buf]
  extend(document, {answered: false, follow: false, lines: getbufline(buf, 1, '$'), tick: getbufvar(buf, 'changedtick')})
  client.Notify('textDocument/didOpen', {
    textDocument: {uri: document.uri, languageId: document.language, version: document.tick, text: Text(document.lines)},
  })
enddef

export def Close(buf: number)
  if has_key(documents, buf)
    options.Release(buf)
    client.Notify('textDocument/didClose', {textDocument: {uri: remove(documents, buf).uri}})
  endif
enddef

# Opens the buffer, or opens it anew if its name or language has changed.
export def Open(buf: number)
  if !IsFile(buf)
    Close(buf)
    return
  endif
  const uri = client.PathToUri(FileName(buf))
  # "conf" is Vim's guess for any unknown file with a # comment, CSON included.
  const language = getbufvar(buf, '&filetype')->substitute('^conf$', '', '')
  var old = get(documents, buf, {uri: '', options: {}})
  if old.uri == uri && old.language == language
    Sync(buf)
    return
  endif
  Close(buf)
  client.Start()
  documents[buf] = {uri: uri, language: language, options: old.options}
  Announce(buf)
enddef

export def Show(buf: number)
  if has_key(documents, buf)
    options.Apply(buf, documents[buf].options, true)
  endif
enddef

export def ChangeLanguage(buf: number)
  if has_key(documents, buf)
    options.Release(buf)
    Open(buf)
    # Other FileType handlers may come after this one.
    timer_start(0, (_) => Show(buf))
  endif
enddef

# The buffer's options, waiting briefly if it was opened a moment ago.
export def AwaitOptions(buf: number): dict<any>
  Open(buf)
  var document = get(documents, buf, {answered: true, options: {}})
  client.Wait((): bool => document.answered)
  return document.options
enddef

# Names a buffer in a query. One that is no file gets the user's own settings.
export def Query(buf: number): dict<any>
  Sync(buf)
  return has_key(documents, buf) ? {uri: documents[buf].uri} : {}
enddef

export def Cursor(): dict<number>
  return {line: line('.') - 1, character: strchars(strpart(getline('.'), 0, col('.') - 1))}
enddef

def IsFollowing(): bool
  return get(documents, bufnr(), {follow: false}).follow
enddef

def ReportCursor(_: number)
  if IsFollowing()
    client.Notify('strata/didMoveCursor', {uri: Query(bufnr()).uri, position: Cursor()})
  endif
enddef

export def FollowCursor()
  if IsFollowing()
    timer_stop(cursor_timer)
    cursor_timer = timer_start(CURSOR_DELAY_MS, ReportCursor)
  endif
enddef

def OnPush(push: dict<any>)
  for [buf, document] in items(documents)
    if !has_key(push, 'id') && has_key(push, 'options') && document.uri == push.uri
      extend(document, {options: push.options, answered: true})
      options.Apply(str2nr(buf), push.options)
    endif
  endfor
enddef

def OnFollowCursor(params: dict<any>)
  for document in values(documents)
    if document.uri == params.uri
      document.follow = params.follow
    endif
  endfor
  FollowCursor()
enddef

def OnConnect(_: dict<any>)
  for buf in keys(documents)
    Announce(str2nr(buf))
  endfor
enddef

client.Listen('strata/didChange', OnPush)
client.Listen('strata/followCursor', OnFollowCursor)
client.Listen('connect', OnConnect)
