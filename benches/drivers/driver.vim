" Times one piece of work in Vim or Neovim at each CTRL-T, as a typed command would run it.
" The work is named in $BENCH_JOB. Its seconds and the indent then in force go to $BENCH_REPLY.

" The wait for the disk is the same on every side, and would hide the difference.
set nofsync hidden nomore shortmess+=FW report=100000
if !has('nvim')
  set nocompatible encoding=utf-8 backspace=indent,eol,start
  filetype plugin indent on
  syntax on
endif

function s:Reply(seconds)
  call writefile([printf('%.9f %d', a:seconds, shiftwidth())], $BENCH_REPLY, 'aS')
endfunction

function s:Work()
  let [name; rest] = readfile($BENCH_JOB)
  let start = reltime()
  if name == 'open'
    execute 'edit' fnameescape(rest[0])
  elseif name == 'close'
    bwipeout!
  elseif name == 'add-blanks'
    %substitute/$/  /
  elseif name == 'touch'
    call setline(1, getline(1))
  elseif name == 'save'
    write
  elseif name == 'substitute'
    %substitute/value/other/g
    undo
  elseif name == 'start-typing'
    call cursor(10000, 1)
    normal! o
    startinsert
  endif
  call s:Reply(reltimefloat(reltime(start)))
endfunction

nnoremap <C-T> <Cmd>call <SID>Work()<CR>
inoremap <C-T> <Esc><Cmd>call <SID>Work()<CR>
autocmd VimEnter * call s:Reply(0.0)
