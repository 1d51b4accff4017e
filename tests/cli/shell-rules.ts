// What keeps a command from meaning the same in bash, zsh, PowerShell and cmd.exe.

const ANYWHERE = [
  [/'/, 'cmd.exe does not know single quotes'],
  [/[$`]/, 'bash, zsh and PowerShell expand $ and `, even in double quotes'],
  [/!/, 'bash and zsh expand ! from their history'],
  [/%\w+%/, 'cmd.exe expands %NAME%'],
  [/\\/, 'a backslash escapes, or continues a line, only in bash and zsh'],
  [/[‘’“”]/, 'only PowerShell takes curly quotes for quotes'],
  [/^\w+=/, 'only bash and zsh set a variable before a command'],
  [/^npm .* -- .*(?<!\S)-/, 'PowerShell drops the --, and npm then takes the flag for its own'],
]

const UNQUOTED = [
  [/"/, 'a quote is left open'],
  [/#/, '# is no comment in zsh or cmd.exe'],
  [/[<>|]/, '<, > and | redirect'],
  [/[&;]/, '& and ; do not join commands in every shell'],
  [/[*?[\]~]/, 'bash and zsh expand patterns, and zsh fails if nothing matches'],
  [/[(){},]|\s@/, 'PowerShell reads brackets, commas and @ as its own syntax'],
  [/\^/, 'cmd.exe drops ^'],
  [/\s=/, 'zsh expands a word that starts with ='],
]

export function shellFaults(command) {
  // Between spaces, a pipe and an output file work in all four.
  const unquoted = command.replace(/"[^"]*"/g, 'quoted').replace(/ [|>] (?=[a-z])/g, ' ')
  return [
    ...ANYWHERE.filter(([pattern]) => pattern.test(command)),
    ...UNQUOTED.filter(([pattern]) => pattern.test(unquoted)),
  ].map(([, fault]) => fault)
}
