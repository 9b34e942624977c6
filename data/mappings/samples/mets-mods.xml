<?xml version="1.0" encoding="UTF-8"?>
<!-- Sample data, written for demonstration. -->
<mets xmlns="http://www.loc.gov/METS/" xmlns:m="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink" OBJID="book-7">
  <dmdSec ID="chapter"><mdWrap MDTYPE="MODS"><xmlData>
    <m:mods><m:titleInfo><m:title>Of knots</m:title></m:titleInfo></m:mods>
  </xmlData></mdWrap></dmdSec>
  <dmdSec ID="book"><mdWrap MDTYPE="MODS"><xmlData>
    <m:mods><m:titleInfo><m:title>Seamanship</m:title></m:titleInfo></m:mods>
  </xmlData></mdWrap></dmdSec>
  <fileSec><fileGrp USE="DEFAULT"><file ID="p1"><FLocat LOCTYPE="URL" xlink:href="https://example.org/7/1.jpg"/></file></fileGrp></fileSec>
  <structMap TYPE="LOGICAL"><div DMDID="book"><div DMDID="chapter" LABEL="Of knots"/></div></structMap>
</mets>
