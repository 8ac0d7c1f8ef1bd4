<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-deriva-project">
    <comment>Deriva project</comment>
    <comment xml:lang="es">Proyecto de Deriva</comment>
    <comment xml:lang="pt_BR">Projeto do Deriva</comment>
    <sub-class-of type="application/json"/>
    <icon name="org.deriva.Deriva"/>
    <glob pattern="*.deriva"/>
    <magic priority="60">
      <match type="string" offset="0" value="{&quot;format&quot;: &quot;deriva&quot;"/>
    </magic>
  </mime-type>
</mime-info>
