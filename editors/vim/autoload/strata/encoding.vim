vim9script
# What Vim calls each encoding, and whether a file or a buffer fits one.

# To look through more than this takes longer than to wait for the daemon.
const SHORT_BYTES = 64 * 1024

# Spelled as 'fileencoding' reports them. The numbered families are in VimName().
const NAMES = {
  utf8: 'utf-8',
  utf8bom: 'utf-8',
  utf16le: 'utf-16le',
  utf16be: 'utf-16',
  iso88591: 'latin1',
  koi8r: 'koi8-r',
  koi8u: 'koi8-u',
  koi8ru: 'koi8-ru',
  koi8t: 'koi8-t',
  macroman: 'macintosh',
  shiftjis: 'cp932',
  eucjp: 'euc-jp',
  euckr: 'euc-kr',
  gbk: 'cp936',
  gb2312: 'euc-cn',
  gb18030: 'gb18030',
  big5hkscs: 'big5-hkscs',
}

# `name` is the daemon's. Returns '' if it is unknown, and for any name when 'encoding'
# is not UTF-8: Vim then holds a file's bytes unread, and converting would encode them twice.
export def VimName(name: string): string
  if &encoding != 'utf-8'
    return ''
  elseif has_key(NAMES, name)
    return NAMES[name]
  elseif name =~ '^iso8859\d\+$'
    return substitute(name, '^iso8859', 'iso-8859-', '')
  elseif name =~ '^\%(windows\|cp\)\d\+$'
    return substitute(name, '^windows', 'cp', '')
  endif
  return ''
enddef

# Whether a file that is written in the daemon's `name` starts with a byte-order mark.
export def HasMark(name: string): bool
  return name =~ '^utf' && name != 'utf8'
enddef

# Whether the file reads the same in nearly every encoding, so that no reading of it is a guess.
export def IsAscii(path: string): bool
  if !filereadable(path)
    return false
  endif

  # readfile() gives a NUL as LF, and iconv() lengthens each byte beyond ASCII.
  const bytes = readfile(path, 'b')->join('')
  return stridx(bytes, "\n") < 0 && len(iconv(bytes, 'latin1', 'utf-8')) == len(bytes)
enddef

# As IsAscii(), but false wherever that would not be quick to tell.
export def IsShortAscii(path: string): bool
  return getftype(resolve(path)) == 'file' && getfsize(path) <= SHORT_BYTES && IsAscii(path)
enddef

# Whether reading the file in `encoding` and writing it back could keep its bytes.
export def MayRead(path: string, encoding: string): bool
  if encoding == 'utf-8'
    return true # Vim checks that as it reads.
  endif

  const lines = readfile(path, 'b')
  if encoding =~ '^utf-16'
    # Nearly any bytes decode as UTF-16, but real text has a NUL, which readfile() gives as LF.
    return match(lines, "\n") >= 0
  endif

  const bytes = join(lines, "\n")
  return bytes->iconv(encoding, 'utf-8')->iconv('utf-8', encoding) == bytes
enddef

# Whether the current buffer's text survives being written in `encoding`.
export def CanHoldBuffer(encoding: string): bool
  if encoding =~ '^utf-'
    return true
  endif

  const text = getline(1, '$')->join("\n")
  return text->iconv('utf-8', encoding)->iconv(encoding, 'utf-8') == text
enddef
