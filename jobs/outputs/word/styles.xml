<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
  <!-- A template's style of the same name is used in place of any of these. -->
  <w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/>
    <w:pPr><w:spacing w:after="120" w:line="264" w:lineRule="auto"/></w:pPr>
    <w:rPr><w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:cs="Calibri"/><w:sz w:val="21"/></w:rPr></w:style>
  <w:style w:type="paragraph" w:styleId="Title"><w:name w:val="Title"/><w:basedOn w:val="Normal"/><w:qFormat/>
    <w:pPr><w:spacing w:after="40" w:line="240" w:lineRule="auto"/></w:pPr>
    <w:rPr><w:b/><w:color w:val="12436D"/><w:sz w:val="44"/></w:rPr></w:style>
  <w:style w:type="paragraph" w:styleId="Subtitle"><w:name w:val="Subtitle"/><w:basedOn w:val="Normal"/><w:qFormat/>
    <w:pPr><w:spacing w:after="40"/></w:pPr><w:rPr><w:color w:val="505050"/><w:sz w:val="23"/></w:rPr></w:style>
  <w:style w:type="paragraph" w:styleId="Heading1"><w:name w:val="heading 1"/><w:basedOn w:val="Normal"/><w:qFormat/>
    <w:pPr><w:keepNext/><w:pBdr><w:bottom w:val="single" w:sz="6" w:space="1" w:color="C4C4C4"/></w:pBdr>
      <w:spacing w:before="320" w:after="120"/><w:outlineLvl w:val="0"/></w:pPr>
    <w:rPr><w:b/><w:color w:val="12436D"/><w:sz w:val="28"/></w:rPr></w:style>
  <w:style w:type="paragraph" w:styleId="Caption"><w:name w:val="caption"/><w:basedOn w:val="Normal"/><w:qFormat/>
    <w:pPr><w:keepNext/><w:spacing w:before="220" w:after="60"/></w:pPr><w:rPr><w:b/><w:sz w:val="19"/></w:rPr></w:style>
  <w:style w:type="paragraph" w:styleId="Header"><w:name w:val="header"/><w:basedOn w:val="Normal"/></w:style>
  <w:style w:type="paragraph" w:styleId="Footer"><w:name w:val="footer"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:jc w:val="right"/></w:pPr><w:rPr><w:color w:val="505050"/><w:sz w:val="17"/></w:rPr></w:style>
  <w:style w:type="character" w:styleId="Strong"><w:name w:val="Strong"/><w:qFormat/><w:rPr><w:b/></w:rPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinText"><w:name w:val="Bulletin Text"/><w:basedOn w:val="Normal"/><w:qFormat/>
    <w:pPr><w:spacing w:before="120"/></w:pPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinLead"><w:name w:val="Bulletin Lead"/><w:basedOn w:val="Normal"/><w:qFormat/>
    <w:rPr><w:sz w:val="23"/></w:rPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinCaution"><w:name w:val="Bulletin Caution"/><w:basedOn w:val="Normal"/><w:qFormat/>
    <w:pPr><w:keepLines/><w:pBdr><w:left w:val="single" w:sz="24" w:space="6" w:color="C8560B"/></w:pBdr>
      <w:shd w:val="clear" w:color="auto" w:fill="FDF1E7"/><w:spacing w:before="120"/><w:ind w:left="170"/></w:pPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinNote"><w:name w:val="Bulletin Note"/><w:basedOn w:val="Normal"/><w:qFormat/>
    <w:pPr><w:pBdr><w:left w:val="single" w:sz="24" w:space="6" w:color="12436D"/></w:pBdr>
      <w:shd w:val="clear" w:color="auto" w:fill="EEF4FA"/><w:spacing w:before="120"/><w:ind w:left="170"/></w:pPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinAside"><w:name w:val="Bulletin Aside"/><w:basedOn w:val="Normal"/><w:qFormat/>
    <w:pPr><w:spacing w:before="60" w:after="60"/></w:pPr><w:rPr><w:color w:val="505050"/><w:sz w:val="17"/></w:rPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinSources"><w:name w:val="Bulletin Sources"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:keepLines/><w:pBdr><w:top w:val="single" w:sz="6" w:space="6" w:color="C4C4C4"/></w:pBdr>
      <w:spacing w:before="360"/><w:contextualSpacing/></w:pPr><w:rPr><w:color w:val="505050"/><w:sz w:val="17"/></w:rPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinDraft"><w:name w:val="Bulletin Draft"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:shd w:val="clear" w:color="auto" w:fill="9C3D00"/><w:jc w:val="center"/></w:pPr>
    <w:rPr><w:b/><w:color w:val="FFFFFF"/></w:rPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinFigure"><w:name w:val="Bulletin Figure"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:spacing w:after="0" w:line="240" w:lineRule="auto"/></w:pPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinCell"><w:name w:val="Bulletin Cell"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:spacing w:before="30" w:after="30" w:line="240" w:lineRule="auto"/><w:ind w:firstLine="0"/><w:jc w:val="left"/></w:pPr>
    <w:rPr><w:sz w:val="18"/></w:rPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinSmallCell"><w:name w:val="Bulletin Small Cell"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:spacing w:before="30" w:after="30" w:line="240" w:lineRule="auto"/><w:ind w:firstLine="0"/><w:jc w:val="left"/></w:pPr>
    <w:rPr><w:sz w:val="13"/></w:rPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinKeyFigure"><w:name w:val="Bulletin Key Figure"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:spacing w:after="0" w:line="240" w:lineRule="auto"/><w:ind w:firstLine="0"/><w:jc w:val="left"/></w:pPr>
    <w:rPr><w:b/><w:color w:val="12436D"/><w:sz w:val="30"/></w:rPr></w:style>
  <w:style w:type="table" w:customStyle="1" w:styleId="BulletinTable"><w:name w:val="Bulletin Table"/>
    <w:tblPr><w:tblBorders><w:bottom w:val="single" w:sz="4" w:color="C4C4C4"/><w:insideH w:val="single" w:sz="4" w:color="E0E0E0"/>
      <w:insideV w:val="single" w:sz="4" w:color="E0E0E0"/></w:tblBorders>
      <w:tblCellMar><w:left w:w="45" w:type="dxa"/><w:right w:w="45" w:type="dxa"/></w:tblCellMar></w:tblPr>
    <w:tblStylePr w:type="firstRow"><w:rPr><w:b/></w:rPr>
      <w:tcPr><w:tcBorders><w:bottom w:val="single" w:sz="12" w:color="12436D"/></w:tcBorders><w:vAlign w:val="bottom"/></w:tcPr></w:tblStylePr>
    <w:tblStylePr w:type="lastRow"><w:rPr><w:b/></w:rPr>
      <w:tcPr><w:tcBorders><w:top w:val="single" w:sz="8" w:color="12436D"/></w:tcBorders></w:tcPr></w:tblStylePr></w:style>
  <w:style w:type="table" w:customStyle="1" w:styleId="BulletinKeyFigures"><w:name w:val="Bulletin Key Figures"/>
    <w:tblPr><w:tblBorders><w:insideV w:val="single" w:sz="36" w:color="FFFFFF"/></w:tblBorders>
      <w:tblCellMar><w:left w:w="140" w:type="dxa"/><w:right w:w="200" w:type="dxa"/></w:tblCellMar></w:tblPr>
    <w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="EEF4FA"/></w:tcPr></w:style>
  <w:style w:type="table" w:customStyle="1" w:styleId="BulletinPair"><w:name w:val="Bulletin Pair"/>
    <w:tblPr><w:tblCellMar><w:left w:w="0" w:type="dxa"/><w:right w:w="200" w:type="dxa"/></w:tblCellMar></w:tblPr></w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="BulletinGap"><w:name w:val="Bulletin Gap"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:spacing w:before="0" w:after="0" w:line="20" w:lineRule="exact"/></w:pPr></w:style>
</w:styles>
