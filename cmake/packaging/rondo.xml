<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-rondo">
    <comment>Rondo program</comment>
    <sub-class-of type="text/plain"/>
    <icon name="rondo"/>
    <glob pattern="*.rondo"/>
  </mime-type>
</mime-info>
