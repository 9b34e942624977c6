<?xml version="1.0" encoding="UTF-8"?>
<!-- Sample data, written for demonstration. -->
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <leader>00000nam a2200000 a 4500</leader>
    <controlfield tag="001">sample-1</controlfield>
    <controlfield tag="008">990531s1998    it            000 0 ita d</controlfield>
    <datafield tag="020" ind1=" " ind2=" "><subfield code="a">9780000000002</subfield></datafield>
    <datafield tag="110" ind1="2" ind2=" "><subfield code="a">Sample study group.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">L'unità europea :</subfield><subfield code="b">un manuale /</subfield><subfield code="c">a cura del gruppo.</subfield></datafield>
    <datafield tag="260" ind1=" " ind2=" "><subfield code="a">Firenze :</subfield><subfield code="b">Sample press,</subfield><subfield code="c">c1998.</subfield></datafield>
    <datafield tag="504" ind1=" " ind2=" "><subfield code="a">Includes a bibliography.</subfield></datafield>
    <datafield tag="650" ind1=" " ind2="0"><subfield code="a">European federation</subfield><subfield code="x">History.</subfield></datafield>
  </record>
  <record>
    <leader>00000nam a2200000 a 4500</leader>
    <controlfield tag="001">sample-2</controlfield>
    <controlfield tag="008">010214s1957    be            000 0 fre d</controlfield>
    <datafield tag="110" ind1="2" ind2=" "><subfield code="a">Sample committee.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Rapport sur le marché commun.</subfield></datafield>
    <datafield tag="260" ind1=" " ind2=" "><subfield code="a">Bruxelles :</subfield><subfield code="b">Sample office,</subfield><subfield code="c">[1957]</subfield></datafield>
    <datafield tag="650" ind1=" " ind2="0"><subfield code="a">Customs unions.</subfield></datafield>
  </record>
</collection>
