<?xml version="1.0" encoding="UTF-8"?>
<!-- Sample data, written for demonstration. -->
<modsCollection xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <mods>
    <titleInfo xml:lang="fr"><nonSort>L'</nonSort><title>estuaire</title><partNumber>2</partNumber></titleInfo>
    <titleInfo type="translated" xml:lang="en"><nonSort>The</nonSort><title>estuary</title></titleInfo>
    <name type="personal">
      <namePart type="given">Sample</namePart><namePart type="family">Surveyor</namePart><namePart type="date">1800-1870</namePart>
      <role><roleTerm type="code">ctg</roleTerm></role>
    </name>
    <name><namePart>Sample engraver</namePart><role><roleTerm>Engraver</roleTerm></role></name>
    <name><namePart>Sample donor</namePart><role><roleTerm>Donor</roleTerm></role></name>
    <typeOfResource>still image</typeOfResource>
    <originInfo><dateCreated point="start">1840</dateCreated><dateCreated point="end">1845</dateCreated></originInfo>
    <originInfo eventType="digitization"><dateIssued>2012</dateIssued></originInfo>
    <subject><topic>Tides</topic><geographic>Gironde</geographic></subject>
    <note type="admin">Rescan the verso</note>
    <identifier type="local">map-2</identifier>
    <location>
      <url access="preview">https://example.org/2-small.jpg</url>
      <url usage="primary display">https://example.org/maps/2</url>
      <shelfLocator>Drawer 4</shelfLocator>
    </location>
    <accessCondition type="use and reproduction" xlink:href="http://creativecommons.org/licenses/by/4.0/"/>
  </mods>
</modsCollection>
