<XTbML><ContentClassification><TableName>Made up</TableName></ContentClassification><Table><MetaData><AxisDef id="Age"/></MetaData><Values><Axis>
<Y t="60">0.011</Y>
<Y t="61">0.0165</Y>
<Y t="62">0.02475</Y>
<Y t="63">0.03712</Y>
<Y t="64">0.05569</Y>
<Y t="65">0.08353</Y>
<Y t="66">0.1253</Y>
<Y t="67">0.18795</Y>
<Y t="68">0.28192</Y>
<Y t="69">1.0</Y>
</Axis></Values></Table></XTbML>
