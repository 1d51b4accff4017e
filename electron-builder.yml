appId: org.sojourn.app
productName: Sojourn
artifactName: sojourn-${version}-${os}-${arch}.${ext}
publish: null
# Everything that the app needs is bundled into these.
files:
  - out/main
  - out/preload
  - out/renderer
  - '!node_modules'
# Outside the archive, where they can be read. Electron's and Chromium's are added by electron-builder.
extraResources:
  - from: LICENSE
    to: licenses/LICENSE.txt
  - from: out
    to: licenses
    filter: ['{main,preload,renderer}/THIRD-PARTY-NOTICES.txt']
npmRebuild: false
electronLanguages: en-US
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  onlyLoadAppFromAsar: true
  # Changing a fuse breaks the signature that Apple silicon insists on.
  resetAdHocDarwinSignature: true
fileAssociations:
  - ext: sojourn
    name: Sojourn model
    description: Sojourn model
    mimeType: application/x-sojourn
    role: Editor
linux:
  target: [AppImage, tar.gz]
  category: Science
appImage:
  # Left unset, the desktop entry passes --no-sandbox.
  executableArgs: []
mac:
  target: dmg
  category: public.app-category.developer-tools
win:
  target: nsis
nsis:
  # Windows registers a file type only for an app that is installed for the whole machine.
  perMachine: true
  oneClick: false
