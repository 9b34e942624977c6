<?xml version="1.0" encoding="UTF-8"?>
<!-- Sample data, written for demonstration. -->
<metadata>
  <record>
    <title>Join the lifeboat crew</title>
    <subject>Posters; Lifeboats;</subject>
    <date>1917</date>
    <publisher>Sample press</publisher>
    <date>2008-11-01</date>
    <unmapped>Drawer 3</unmapped>
    <cdmid>0</cdmid>
    <cdmaccess></cdmaccess>
    <cdmcreated>2008-11-14</cdmcreated>
    <viewerURL>https://example.org/cdm/ref/collection/posters/id/0</viewerURL>
  </record>
</metadata>
